namespace NoFreeSlide;

/// <summary>A scene, mesh or argument is wrong. The message gives the place and the cure.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message)
        : base(message)
    {
        Problem = message;
    }

    internal InputException(string key, string problem)
        : base($"{key}: {problem}")
    {
        Key = key;
        Problem = problem;
    }

    /// <summary>The dotted scene key at fault, by which a scene file's reader finds the line.</summary>
    internal string? Key { get; }

    internal string Problem { get; }
}
