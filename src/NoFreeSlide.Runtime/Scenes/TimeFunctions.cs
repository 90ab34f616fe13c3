namespace NoFreeSlide.Scenes;

/// <summary>Compiles a scene's motions and loads, each text once.</summary>
internal sealed class TimeFunctions
{
    private readonly Dictionary<(string, bool), TimeFunction> known = [];

    public TimeFunction Of(string text, bool readsPlace, string key) =>
        known.GetValueOrDefault((text, readsPlace))
        ?? (known[(text, readsPlace)] = Expressions.At(key, () => new TimeFunction(text, readsPlace)));

    /// <summary>One for each axis.</summary>
    public TimeFunction[] Of(IReadOnlyList<string> texts, bool readsPlace, string key) =>
        [.. texts.Select((text, axis) => Of(text, readsPlace, $"{key}.{axis}"))];
}
