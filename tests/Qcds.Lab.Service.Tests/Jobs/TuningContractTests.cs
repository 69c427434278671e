using System.Numerics;
using System.Text;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Tests.Jobs;

public sealed class TuningContractTests : JobKindContract
{
    internal override string Kind => "tuning";

    internal override bool Plays => true;

    /// <summary>So the cat's fringe misses class B, and there is something to mend.</summary>
    internal override string[] Edits => ["simulator.cross_kerr_hz=12700"];

    /// <summary>The cat's response is sin²(0.24 α_p), and class B lies on its third crest.</summary>
    internal override async Task<string> SubmitAsync(TestLab lab) => (await Service(lab).SubmitTuningAsync(new()
    {
        Circuit = new Circuit("cat", [new Layer(new Rotation(Math.PI / 2, 0), 0.24, 0)], default).ToMessage(),
        Dataset = new Dataset(new PointSet("spots", [0, new Complex(0, 1.5 * Math.PI / 0.24)]), [ClassLabel.A, ClassLabel.B]).ToMessage(),
        MaxShots = 4000,
        Options = new() { Seed = 1 },
    })).Job.JobId;

    /// <summary>Each stored shot, without the measurement that it comes to belong to.</summary>
    internal override async Task<IEnumerable<string>> StepsAsync(TestLab lab, string id) =>
        (await ShotsAsync(lab, id)).Skip(1).Select(row => row.Split(',')).Select(cells => string.Join(',', [cells[0], .. cells[3..]]));

    internal override async Task<IEnumerable<string>> ResultAsync(TestLab lab, string id)
    {
        V1.Tuning tuning = await Service(lab).GetTuningAsync(new() { JobId = id });
        string[] shots = await ShotsAsync(lab, id);
        Assert.Equal(tuning.Result.Shots, shots.Length - 1);
        return [.. tuning.Measurements.Select(each => $"{each}"), $"{tuning.Result.Accuracy}", tuning.Result.Circuit.Json, .. shots];
    }

    private static V1.TuningService.TuningServiceClient Service(TestLab lab) => new(lab.Channel);

    private static async Task<string[]> ShotsAsync(TestLab lab, string id) =>
        Encoding.UTF8.GetString((await Service(lab).ExportTuningShots(new() { JobId = id }).ToFilesAsync())["shots.csv"])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
