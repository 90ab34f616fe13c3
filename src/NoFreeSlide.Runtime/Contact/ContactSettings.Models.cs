namespace NoFreeSlide;

// The settings are plain data of an earlier layer. This member alone looks at the models, so it stands beside them.
public sealed partial record ContactSettings
{
    /// <summary>The names that <see cref="Model"/> accepts, those of plugins included.</summary>
    public static IReadOnlyList<string> Models => [.. Registry.Shared.ContactModels.Keys];
}
