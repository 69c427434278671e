using System.Diagnostics;

namespace Qcds.Lab.Training;

/// <summary>Counts a training's evaluations, and paces its reports, which it makes one at a time. Safe from any thread.</summary>
/// <param name="earlier">The evaluations made before the training was resumed.</param>
internal sealed class EvaluationCounter(long earlier, Action report)
{
    private static readonly TimeSpan ReportPeriod = TimeSpan.FromSeconds(1);

    private readonly Lock _reporting = new();
    private long _evaluations = earlier;
    private long _reported = Stopwatch.GetTimestamp();

    public long Evaluations => Interlocked.Read(ref _evaluations);

    /// <summary>Also reports if that is due, since a round of a deep circuit takes minutes.</summary>
    public void Count()
    {
        Interlocked.Increment(ref _evaluations);
        if (Stopwatch.GetElapsedTime(_reported) >= ReportPeriod && _reporting.TryEnter())
        {
            try
            {
                Report();
            }
            finally
            {
                _reporting.Exit();
            }
        }
    }

    public void Report()
    {
        lock (_reporting)
        {
            _reported = Stopwatch.GetTimestamp();
            report();
        }
    }
}
