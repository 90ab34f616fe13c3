using System.CommandLine;

namespace NoFreeSlide;

/// <summary>The only way in which a command runs code of the user's.</summary>
internal sealed class PluginOption : Option<string[]>
{
    public PluginOption()
        : base("--plugin")
    {
        Description =
            "Loads an .fsx or .dll with materials, terms, barriers, fields or contact models. May be repeated.";
        HelpName = "FILE";
    }

    /// <summary>Loads the files, and returns their full paths.</summary>
    public string[] Load(ParseResult arguments)
    {
        var files = arguments.GetValue(this) ?? [];
        Array.ForEach(files, Plugins.Load);
        return Array.ConvertAll(files, Path.GetFullPath);
    }
}
