using NoFreeSlide.Contact;

namespace NoFreeSlide;

// The settings are plain data of an earlier layer. This member alone looks at the models, so it stands beside them.
public sealed partial record ContactSettings
{
    /// <summary>The names that <see cref="Model"/> accepts.</summary>
    public static IReadOnlyList<string> Models => [.. ContactModels.Names];
}
