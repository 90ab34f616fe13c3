// Loads the command's plugins ahead of a script that runs in F# Interactive.
module LoadedPlugins

#load "references.fsx"

System.Environment.GetEnvironmentVariable("NOFREESLIDE_PLUGINS").Split System.IO.Path.PathSeparator
|> Array.iter NoFreeSlide.Plugins.Load
