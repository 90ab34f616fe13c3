/// F# Interactive does not look in the runtimes/ folder where a build puts Skia's native code. This does.
module internal NoFreeSlide.NativeLibraries

open System
open System.IO
open System.Reflection
open System.Runtime.InteropServices
open System.Runtime.Loader

let private find (assembly: Assembly) (name: string) : nativeint =
    let architecture =
        RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()

    let platform, extension =
        if OperatingSystem.IsWindows() then
            $"win-{architecture}", ".dll"
        elif OperatingSystem.IsMacOS() then
            "osx", ".dylib"
        else
            $"linux-{architecture}", ".so"

    match
        NativeLibrary.TryLoad(
            Path.Combine(Path.GetDirectoryName assembly.Location, "runtimes", platform, "native", name + extension)
        )
    with
    | true, handle -> handle
    | _ -> 0n

let registration: Lazy<unit> =
    lazy (AssemblyLoadContext.Default.add_ResolvingUnmanagedDll (Func<_, _, _> find))
