using System.Diagnostics;

namespace NoFreeSlide;

/// <summary>The parts of a Newton iteration. None contains another.</summary>
internal enum Phase
{
    NeighbourSearch,
    Assembly,
    Analysis,
    Factorisation,
    Substitution,
    StepLimit,
    LineSearch,
}

/// <summary>Adds up the time spent in each phase.</summary>
internal sealed class PhaseClock
{
    private readonly long[] ticks = new long[Enum.GetValues<Phase>().Length];

    public double this[Phase phase] => (double)ticks[(int)phase] / Stopwatch.Frequency;

    public Timing Time(Phase phase) => new(this, phase, Stopwatch.GetTimestamp());

    public readonly struct Timing(PhaseClock clock, Phase phase, long start) : IDisposable
    {
        public void Dispose() => clock.ticks[(int)phase] += Stopwatch.GetTimestamp() - start;
    }
}
