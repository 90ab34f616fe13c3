module internal NoFreeSlide.Visibility

open System.Runtime.CompilerServices

[<assembly: InternalsVisibleTo("NoFreeSlide.Runtime")>]
[<assembly: InternalsVisibleTo("NoFreeSlide.IO")>]
[<assembly: InternalsVisibleTo("NoFreeSlide.Verify")>]
[<assembly: InternalsVisibleTo("NoFreeSlide.Lab")>]
[<assembly: InternalsVisibleTo("NoFreeSlide.Tests")>]
[<assembly: InternalsVisibleTo("nofreeslide")>]
do ()
