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

    /// <summary>One worker's runs of a range, which all take in turn to even out unequal items.</summary>
    public Runs Interleaved(int worker, int length, int run) => new(worker * run, run, Count * run, length);

    /// <summary>A function of each number below a count. It is for setting up, and allocates.</summary>
    public TResult[] Map<TResult>(int length, Func<int, TResult> function, bool worthThreads = false)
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
            worthThreads || length >= ThreadedItems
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

    internal struct Runs(int first, int run, int stride, int length)
    {
        private int start = first - stride;

        public readonly (int Start, int End) Current => (start, Math.Min(length, start + run));

        public readonly Runs GetEnumerator() => this;

        public bool MoveNext() => (start += stride) < length;
    }
}
