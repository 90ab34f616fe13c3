using System.Diagnostics;

namespace NoFreeSlide.Foundation;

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
    public double[] Seconds { get; } = new double[Enum.GetValues<Phase>().Length];

    public double this[Phase phase] => Seconds[(int)phase];

    public Timing Time(Phase phase) => new(this, phase, Stopwatch.GetTimestamp());

    public readonly struct Timing(PhaseClock clock, Phase phase, long start) : IDisposable
    {
        public void Dispose() => clock.Seconds[(int)phase] += Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
