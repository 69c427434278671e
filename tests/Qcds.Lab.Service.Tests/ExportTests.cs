using System.Globalization;
using System.Text;
using System.Text.Json;
using PureHDF;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Service.Tests;

/// <summary>The run stops after three of its four batches, so the exports must also show which shots were not taken.</summary>
public sealed class ExportTests : IAsyncLifetime
{
    private const string Name = "=1+1, \"quoted\" <b>é";

    private TestLab _lab = null!;
    private string _id = "";
    private List<(int Point, int Shot, float I, float Q, int Outcome)> _shots = [];

    public async Task InitializeAsync()
    {
        SteppedDriver driver = new();
        _lab = await TestLab.StartAsync(driver.Install);
        _id = (await _lab.Runs.SubmitRunAsync(
            new() { Experiment = Requests.SmallCat(50), Options = new() { Name = Name, Seed = ulong.MaxValue } })).Job.JobId;
        driver.Allow(3);
        await _lab.WaitAsync(_id, job => job.Done == 164);
        await _lab.Jobs.CancelJobAsync(new() { JobId = _id });
        _shots =
        [
            .. from batch in await _lab.TimelessShotsAsync(_id)
               from k in Enumerable.Range(0, batch.I.Count)
               select (batch.Points[k / batch.ShotsPerPoint], batch.FirstShot + (k % batch.ShotsPerPoint),
                   batch.I[k], batch.Q[k], (int)batch.Outcomes[k]),
        ];
    }

    public async Task DisposeAsync() => await _lab.DisposeAsync();

    [Fact]
    public async Task Hdf5_holds_every_shot_by_point_with_units_and_provenance()
    {
        using var file = H5File.Open(new MemoryStream((await _lab.Runs.ExportRun(new() { RunId = _id }).ToFilesAsync())["run.h5"]));
        (float[,] i, float[,] q) = (file.Dataset("shots/i").Read<float[,]>(), file.Dataset("shots/q").Read<float[,]>());
        sbyte[,] outcome = file.Dataset("shots/outcome").Read<sbyte[,]>();

        Assert.All(
            _shots,
            shot => Assert.Equal(
                (shot.I, shot.Q, shot.Outcome), (i[shot.Point, shot.Shot], q[shot.Point, shot.Shot], outcome[shot.Point, shot.Shot])));
        Assert.Equal((200 - 164, 200 - 164), (i.Cast<float>().Count(float.IsNaN), outcome.Cast<sbyte>().Count(value => value == -1)));
        Assert.Equal("V", file.Dataset("shots/i").Attribute("units").Read<string>());
        Assert.Equal(
            (Name, "cancelled", ulong.MaxValue),
            (file.Attribute("name").Read<string>(), file.Attribute("state").Read<string>(), file.Attribute("seed").Read<ulong>()));
    }

    [Fact]
    public async Task Csv_holds_every_shot_and_keeps_users_text_out_of_its_cells()
    {
        Dictionary<string, string> files = (await _lab.Runs.ExportRun(new() { RunId = _id, Format = V1.ExportFormat.Csv }).ToFilesAsync())
            .ToDictionary(file => file.Key, file => Encoding.UTF8.GetString(file.Value));

        Assert.Equal(
            _shots,
            files["shots.csv"].Split('\n')[1..^1]
                .Select(line => Array.ConvertAll(line.Split(','), cell => float.Parse(cell, CultureInfo.InvariantCulture)))
                .Select(cells => ((int)cells[0], (int)cells[1], cells[2], cells[3], (int)cells[4])));
        Assert.Equal([ClassLabel.A, ClassLabel.A, ClassLabel.B, ClassLabel.B], DatasetFile.Parse(files["points.csv"], "points.csv").Labels);
        Assert.Equal(Name, JsonElement.Parse(files["run.json"]).GetProperty("name").GetString());
        Assert.DoesNotContain("=", files["points.csv"] + files["shots.csv"], StringComparison.Ordinal);
    }
}
