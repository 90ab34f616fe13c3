namespace NoFreeSlide.Scenes;

/// <summary>The names that a scene may use for things of later layers.</summary>
internal sealed record SceneNames(
    IEnumerable<string> ContactModels,
    IEnumerable<string> Barriers,
    IEnumerable<string> Terms,
    IEnumerable<string> LinearSolvers
);
