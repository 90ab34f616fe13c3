module internal NoFreeSlide.LabVisibility

open System.Runtime.CompilerServices

[<assembly: InternalsVisibleTo("nofreeslide")>]
[<assembly: InternalsVisibleTo("NoFreeSlide.Tests")>]
do ()
