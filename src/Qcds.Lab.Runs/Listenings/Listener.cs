using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Runs.Listenings;

/// <summary>What a listening does beyond a run: it times each batch, and keeps the share up to date.</summary>
internal sealed class Listener(ListeningSummary stored, UsedConfusion? confusion, TimeProvider time)
{
    private ListeningSummary _warnedOf = stored;
    private double _periodSeconds;
    private double _readyAt;

    public ListeningSummary Summary { get; private set; } = stored with { Confusion = confusion };

    /// <summary>
    /// The confusion is looked up again before the first shot, since a labelled run may have been ahead in the queue, and for as long
    /// as there is none. After that it stays, so that one listening has one scale.
    /// </summary>
    public static Listener Resume(Listening listening, ListeningSummary stored, ConfusionFinder confusions, TimeProvider time)
    {
        bool isSettled = listening.LabelledRunId is not null || stored is { Shots: > 0, Confusion: not null };
        return new Listener(stored, isSettled ? stored.Confusion : confusions.For(listening), time);
    }

    /// <summary>Call it before the first batch, and whenever the calibration changes.</summary>
    public void Load(PulseProgram program, CalibrationInForce calibration)
    {
        (long start, long end) = program.ShotAt(0).HighStretches(Markers.SensingWindow).Single();
        (_periodSeconds, _readyAt) = (program.PeriodSamples(0) * SampleClock.PeriodSeconds, Now());
        Summary = Summary with
        {
            WindowStartNs = SampleClock.ToNanoseconds(start),
            WindowNs = SampleClock.ToNanoseconds(end - start),
            Confusion = Summary.Confusion is { } used && used.CalibrationVersion != calibration.Version
                ? used with { IsOutdated = true }
                : Summary.Confusion,
        };
    }

    /// <summary>
    /// The instruments report no time, so a batch is taken to have ended when its shots arrived. It cannot have begun before the last
    /// one ended, which also keeps the times in order on a simulator that runs flat out, or when the computer's clock is set back.
    /// </summary>
    public HeardBatch Hear(int index, ShotBatch batch, Discriminator discriminator)
    {
        int shots = batch.Shots.Length;
        double firstShotAt = Math.Max(Now() - (shots * _periodSeconds), Math.Max(Summary.EndsAt, _readyAt));
        HeardBatch heard = new(firstShotAt, _periodSeconds, shots, discriminator.CountOnes(batch.Shots.Span));
        Summary = Summary.After(index, heard);
        return heard;
    }

    public Job Warn(Job job)
    {
        job = Summary.Warn(job, _warnedOf);
        _warnedOf = Summary;
        return job;
    }

    private double Now() => (time.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;
}
