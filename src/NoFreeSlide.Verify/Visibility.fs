module internal NoFreeSlide.VerifyVisibility

open System.Runtime.CompilerServices

[<assembly: InternalsVisibleTo("NoFreeSlide.Lab")>]
[<assembly: InternalsVisibleTo("NoFreeSlide.Tests")>]
do ()
