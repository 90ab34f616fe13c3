namespace NoFreeSlide.Foundation;

/// <summary>Gives a lack of memory one description, wherever it happens and whatever wraps it.</summary>
internal static class MemoryShortage
{
    public const string Reason = "Memory ran out. Use coarser meshes, or fewer --threads.";

    public static bool Caused(Exception? error) =>
        error is not null && (error is OutOfMemoryException || Caused(error.InnerException));
}
