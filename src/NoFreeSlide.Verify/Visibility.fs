module internal NoFreeSlide.VerifyVisibility

open System.Runtime.CompilerServices

[<assembly: InternalsVisibleTo("NoFreeSlide.Runtime")>]
[<assembly: InternalsVisibleTo("NoFreeSlide.IO")>]
[<assembly: InternalsVisibleTo("NoFreeSlide.Lab")>]
[<assembly: InternalsVisibleTo("NoFreeSlide.Tests")>]
do ()
