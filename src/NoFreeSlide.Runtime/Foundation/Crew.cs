using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace NoFreeSlide.Foundation;

/// <summary>
/// Runs numbered shares on the calling thread and on helpers from the thread pool. A solve hands over work thousands of
/// times a second, so a helper lingers between jobs, and keeps to the same share, whose data are in its cache. The
/// caller takes any share that nobody has begun, so it never waits for a thread to start.
/// </summary>
internal sealed class Crew(int shares)
{
    /// <summary>Longer than most serial stretches of a solve, and too short to notice after its end.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(3);

    // By share, the last job in which it was taken, and 1 while a helper lingers for it.
    private readonly long[] taken = new long[shares];
    private readonly int[] isManned = new int[Math.Min(shares, Environment.ProcessorCount)];
    private readonly Exception?[] errors = new Exception?[shares];
    private Action<int>? work;
    private long job;
    private int unfinished;
    private int isBusy;

    /// <summary>Runs every share, unless the crew has a job already. The first share's error is thrown.</summary>
    public bool TryRun(Action<int> share)
    {
        if (Interlocked.Exchange(ref isBusy, 1) == 1)
        {
            return false;
        }

        (work, unfinished) = (share, shares);
        var current = Interlocked.Increment(ref job);
        for (var helper = 1; helper < isManned.Length; helper++)
        {
            if (Volatile.Read(ref isManned[helper]) == 0)
            {
                isManned[helper] = 1;
                ThreadPool.UnsafeQueueUserWorkItem(
                    static state => state.Crew.Help(state.Own),
                    (Crew: this, Own: helper),
                    preferLocal: false
                );
            }
        }

        Take(current, 0);
        for (SpinWait wait = default; Volatile.Read(ref unfinished) > 0;)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        var error = Array.Find(errors, thrown => thrown is not null);
        Array.Clear(errors);
        work = null;
        Volatile.Write(ref isBusy, 0);
        if (error is not null)
        {
            ExceptionDispatchInfo.Throw(error);
        }

        return true;
    }

    private void Help(int own)
    {
        var (done, idleSince, wait) = (0L, Stopwatch.GetTimestamp(), default(SpinWait));
        while (Stopwatch.GetElapsedTime(idleSince) < Linger)
        {
            if (Volatile.Read(ref job) is var current && current != done)
            {
                Take(done = current, own);
                (idleSince, wait) = (Stopwatch.GetTimestamp(), default);
            }

            wait.SpinOnce(sleep1Threshold: -1);
        }

        Volatile.Write(ref isManned[own], 0);
    }

    /// <summary>A job ends only when all its shares have been taken, so one who comes late for it gets none.</summary>
    private void Take(long current, int first)
    {
        for (var offset = 0; offset < shares; offset++)
        {
            var share = (first + offset) % shares;
            if (Interlocked.CompareExchange(ref taken[share], current, current - 1) != current - 1)
            {
                continue;
            }

            try
            {
                work!(share);
            }
            catch (Exception error)
            {
                errors[share] = error;
            }

            Interlocked.Decrement(ref unfinished);
        }
    }
}
