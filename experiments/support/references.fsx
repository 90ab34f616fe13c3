// Lets an editor find the libraries once the solution is built. The experiment command references them itself.
#if !NOFREESLIDE
#I "../../src/NoFreeSlide.Cli/bin/Debug/net10.0"
#r "NoFreeSlide.Core.dll"
#r "NoFreeSlide.Verify.dll"
#r "NoFreeSlide.Runtime.dll"
#r "NoFreeSlide.IO.dll"
#r "NoFreeSlide.Lab.dll"
#r "MathNet.Numerics.dll"
#endif
