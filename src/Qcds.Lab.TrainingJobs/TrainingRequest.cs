using System.Numerics;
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
        PointSet points = new(stored.DatasetName, [.. stored.AlphaX.Zip(stored.AlphaP, (x, p) => new Complex(x, p))]);
        return new TrainingRequest(new Dataset(points, [.. stored.Labels.Select(label => (ClassLabel)label)]), stored.Options);
    }

    public string ToJson() => StoredJson.Write(new Stored(
        Options,
        Dataset.Points.Source,
        [.. Dataset.Points.Alphas.Select(alpha => alpha.Real)],
        [.. Dataset.Points.Alphas.Select(alpha => alpha.Imaginary)],
        [.. Dataset.Labels.Select(label => (int)label)]));

    private sealed record Stored(TrainingOptions Options, string DatasetName, double[] AlphaX, double[] AlphaP, int[] Labels);
}
