using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Training;

namespace Qcds.Lab.TrainingJobs;

/// <summary>A training as it was asked for. Its seed is the job's.</summary>
public sealed record TrainingRequest(Dataset Dataset, TrainingOptions Options)
{
    public static TrainingRequest FromJson(string json)
    {
        Stored stored = StoredJson.Read<Stored>(json);
        return new TrainingRequest(stored.ToDataset(), stored.Options);
    }

    public string ToJson() => StoredJson.Write((Stored)new Stored(Options).Holding(Dataset));

    private sealed record Stored(TrainingOptions Options) : StoredDataset;
}
