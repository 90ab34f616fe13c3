namespace NoFreeSlide.Foundation;

/// <summary>
/// Splits work into a fixed number of shares. Results depend on that number alone, never on which thread ran a
/// share or when, so the same thread count gives the same bits.
/// </summary>
internal sealed class Workers(int count)
{
    /// <summary>Fewer items than this are mapped sooner than a thread wakes.</summary>
    private const int ThreadedItems = 100;

    private readonly Crew crew = new(count);

    public int Count { get; } = count;

    /// <summary>The part of a range that one worker takes.</summary>
    public (int Start, int End) Share(int worker, int length) =>
        ((int)((long)length * worker / Count), (int)((long)length * (worker + 1) / Count));

    /// <summary>A function of each number below a count. It is for setting up, and allocates.</summary>
    public TResult[] Map<TResult>(int length, Func<int, TResult> function)
    {
        var results = new TResult[length];
        Run(
            worker =>
            {
                var (start, end) = Share(worker, length);
                for (var index = start; index < end; index++)
                {
                    results[index] = function(index);
                }
            },
            length >= ThreadedItems
        );
        return results;
    }

    /// <summary>
    /// Runs every worker's share; on this thread alone if the work is too small to repay a hand-over.
    /// </summary>
    public void Run(Action<int> share, bool worthThreads = true)
    {
        if (Count > 1 && worthThreads && crew.TryRun(share))
        {
            return;
        }

        for (var worker = 0; worker < Count; worker++)
        {
            share(worker);
        }
    }
}
