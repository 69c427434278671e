using System.Diagnostics;

namespace Qcds.Lab.Zurich;

/// <summary>Blocking waits. LabOne's calls block too, so the driver runs each batch on a thread of its own.</summary>
internal static class Wait
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(50);

    /// <summary>Asks until the answer is yes, quickly at first, since most waits lie between batches and cost instrument time.</summary>
    /// <returns>False if the time ran out.</returns>
    public static bool Until(Func<bool> done, TimeSpan limit, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        for (TimeSpan pause = TimeSpan.FromMilliseconds(1); ; pause = pause < LongestPause ? pause * 2 : pause)
        {
            // The time is read first, so that a stall of our own process cannot pass for the instrument's.
            bool overdue = Stopwatch.GetElapsedTime(start) > limit;
            if (done())
            {
                return true;
            }

            if (overdue)
            {
                return false;
            }

            Pause(pause, cancellation);
        }
    }

    /// <param name="failure">Says what did not happen; the time limit is added to it.</param>
    public static void For(Func<bool> done, TimeSpan limit, string failure, CancellationToken cancellation)
    {
        if (!Until(done, limit, cancellation))
        {
            throw new TransientFaultException($"{failure} within {limit.TotalSeconds:G4} s.");
        }
    }

    /// <summary>Returns no sooner than this long after a <see cref="Stopwatch"/> timestamp.</summary>
    public static void Since(long timestamp, TimeSpan time, CancellationToken cancellation)
    {
        while (time - Stopwatch.GetElapsedTime(timestamp) is { Ticks: > 0 } left)
        {
            Pause(TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds)), cancellation);
        }
    }

    public static void Pause(TimeSpan time, CancellationToken cancellation)
    {
        cancellation.WaitHandle.WaitOne(time);
        cancellation.ThrowIfCancellationRequested();
    }
}
