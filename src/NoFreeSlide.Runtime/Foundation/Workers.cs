using System.Runtime.ExceptionServices;

namespace NoFreeSlide.Foundation;

/// <summary>
/// Splits work into a fixed number of shares. Results depend on that number alone, never on which thread ran a
/// share or when, so the same thread count gives the same bits.
/// </summary>
internal sealed class Workers(int count)
{
    private readonly ParallelOptions options = new() { MaxDegreeOfParallelism = count };

    public int Count { get; } = count;

    /// <summary>The part of a range that one worker takes.</summary>
    public (int Start, int End) Share(int worker, int length) =>
        ((int)((long)length * worker / Count), (int)((long)length * (worker + 1) / Count));

    /// <summary>
    /// Runs every worker's share; on this thread alone if the work is too small to repay a hand-over.
    /// </summary>
    public void Run(Action<int> share, bool worthThreads = true)
    {
        if (Count == 1 || !worthThreads)
        {
            for (var worker = 0; worker < Count; worker++)
            {
                share(worker);
            }

            return;
        }

        try
        {
            Parallel.For(0, Count, options, share);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }
}
