using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>A run as it stood at one moment. Its parts agree with each other even while it goes on.</summary>
public sealed record StoredRun(
    Job Job, RunSummary Summary, JobInput Input, RunRequest Request, PointTally Tally, IReadOnlyList<BatchRecord> Batches)
{
    public required CatalogEntry Entry { get; init; }

    /// <summary>Each one that a batch used, in order; before the first batch, the one in force at submission.</summary>
    public IReadOnlyList<CalibrationInForce> Calibrations =>
        [.. Batches.Select(batch => batch.Calibration).Distinct().DefaultIfEmpty(Input.Calibration)];

    /// <summary>Null for sequences, and for a listening, which does not know what it sensed.</summary>
    public PointSet? Points => Request.Experiment is SensingExperiment sensing and not Listening ? sensing.Points : null;

    public Dataset? Dataset => (Request.Experiment as Classification)?.Dataset;

    public IReadOnlyList<ClassLabel>? Labels => Dataset?.Labels;

    public PulseSweep? Sweep => Request.Experiment as PulseSweep;
}

/// <summary>Reads runs back from the store.</summary>
public sealed class RunArchive(JobStore jobs, BatchStore batches, RunCatalog catalog)
{
    public StoredRun Get(string id)
    {
        Job job = jobs.Get(id, RunJob.KindName);
        RunSummary summary = RunSummary.Of(job);
        JobInput input = jobs.InputOf(job);
        return new StoredRun(
            job, summary, input, RunRequest.FromJson(input.RequestJson), batches.Tally(job), [.. batches.Records(job, 0, summary.Batches)])
        {
            Entry = catalog.EntryOf(job),
        };
    }

    /// <summary>Tags and notes change without a new revision of the job.</summary>
    public StoredRun WithCurrentEntry(StoredRun run) => run with { Entry = catalog.EntryOf(run.Job) };

    public IEnumerable<StoredBatch> ShotsOf(StoredRun run, CancellationToken cancellation)
    {
        foreach (StoredBatch batch in batches.Batches(run.Job, 0, run.Summary.Batches))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return batch;
        }
    }

    /// <summary>The run as it would have come out with another discriminator. The store does not change.</summary>
    public StoredRun Rescore(StoredRun run, Discriminator discriminator, CancellationToken cancellation)
    {
        PointTally tally = new(run.Summary.Points);
        foreach (StoredBatch batch in ShotsOf(run, cancellation))
        {
            batch.Shots.AddTo(tally, discriminator);
        }

        return run with
        {
            Tally = tally,
            Summary = run.Summary with
            {
                Estimate = run.Dataset is { } dataset ? AccuracyEstimate.From(tally, dataset) : null,
                Listening = run.Summary.Listening is { } heard
                    ? heard with { Ones = tally.Ones[0], Confusion = Rescore(heard.Confusion, discriminator, cancellation) }
                    : null,
            },
        };
    }

    /// <summary>Another discriminator has another confusion, which only the labelled run's own shots can give.</summary>
    private UsedConfusion? Rescore(UsedConfusion? used, Discriminator discriminator, CancellationToken cancellation)
    {
        try
        {
            return used?.RunId is { } id
                ? used with { Rates = Confusion.Of(Rescore(Get(id), discriminator, cancellation).Summary.Estimate!) }
                : null;
        }
        catch (NotFoundException)
        {
            return null;
        }
    }
}
