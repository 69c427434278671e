using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Cli.Tests;

public sealed class TrainingCommandTests : IDisposable
{
    private readonly Shell _shell = new();

    private string Points => _shell.Folder.PathOf("points.csv");

    private string Circuit => _shell.Folder.PathOf("circuit.json");

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task The_demo_trains_runs_and_leaves_its_files()
    {
        Outcome demo = await _shell.JsonAsync("demo", "--seed", "1", "--out", _shell.Folder.Path);
        ReleasedJson.Holds("demo", demo.Json);

        // Ideal two-mode squeezing of 3 dB reaches 0.784 on this task.
        Assert.InRange(demo.Number("accuracy"), 0.785, 0.83);
        Assert.InRange(demo.Number("accuracy_error"), 0.001, 0.01);
        Assert.Equal(demo.Number("accuracy"), CircuitFile.Read(Circuit).Training!.PredictedAccuracy, 0.015);
        PointSet Kept(string name) => DatasetFile.Read(_shell.Folder.PathOf(name)).Points;
        Assert.Empty(Kept("train.csv").Alphas.Intersect(Kept("test.csv").Alphas));
        Assert.Equal(demo.Text("run_id"), new Outcome(0, File.ReadAllText(_shell.Folder.PathOf("summary.json")), "").Text("run_id"));
        Expect.Mentions(File.ReadAllText(_shell.Folder.PathOf("report.html")), $"{demo.Number("accuracy"):F4}", "data:image/png");
    }

    [Fact]
    public async Task Shaped_pulses_need_no_depth_and_run_as_predicted()
    {
        string[] paper = ["--config", Repository.PathOf("hardware-configs/paper-device.toml"), "--seed", "1"];
        await _shell.JsonAsync("dataset", "spiral", "--winding", "1", "--radius", "5", "--per-class", "24", "--seed", "1", "--out", Points);

        Outcome trained =
            await TrainAsync(
                ["--recipe", "shaped", "--duration-ns", "1100", "--max-rabi", "0.8", "--evaluations", "600", "--json", .. paper]);
        Outcome run = await _shell.JsonAsync(["run", Circuit, "--dataset", Points, "--shots", "400", .. paper]);

        Assert.Equal((1100, 0.8), (trained.Number("duration_ns"), CircuitFile.Read(Circuit).Drives!.Limits.RabiOverPiPulse));
        Assert.InRange(trained.Number("predicted_accuracy"), 0.7, 0.955);
        Assert.Equal(trained.Number("predicted_accuracy"), run.Number("accuracy"), 0.012);
    }

    [Fact]
    public async Task A_trained_circuit_predicts_what_training_reported_and_warns_once_the_device_has_moved()
    {
        await _shell.JsonAsync("dataset", "spiral", "--winding", "1", "--radius", "4", "--per-class", "30", "--seed", "1", "--out", Points);

        Outcome trained =
            await TrainAsync("--depth", "3", "--recipe", "paper", "--restarts", "2", "--epochs", "200", "--seed", "1", "--json");
        Outcome predicted = await _shell.JsonAsync("predict", Circuit, "--points", Points, "--model", "pulse");
        Outcome same = await _shell.JsonAsync("run", Circuit, "--dataset", Points);
        Outcome moved = await _shell.JsonAsync("run", Circuit, "--dataset", Points, "--set", "device.cross_kerr_hz=16000");

        Assert.Equal(60, DatasetFile.Read(Points).Count);
        Assert.Equal(DatasetFile.Read(Points).Accuracy(predicted.Numbers("excited_probability")), trained.Number("accuracy"), 1e-4);
        Assert.Equal(trained.Number("seconds") / 400, trained.Number("seconds_per_evaluation"), 1e-12);
        Assert.DoesNotContain("warning", same.Error, StringComparison.Ordinal);
        Expect.Mentions(moved.Error, "warning", "cross_kerr_hz was 13800 and is now 16000");
    }

    [Fact]
    public async Task Every_option_reaches_the_trainer_and_a_seed_repeats_the_file()
    {
        await _shell.JsonAsync("dataset", "point", "--per-class", "10", "--split", "test", "--out", Points);
        string[] options =
        [
            "--depth", "1-2", "--second-depth", "3", "--evaluations", "200", "--photon-penalty", "0.1", "--max-accuracy-loss", "0.01",
            "--uncertainty", "cross_kerr_hz=300", "--seed", "5",
        ];

        Outcome trained = await TrainAsync(options);
        string first = File.ReadAllText(Circuit);
        await TrainAsync(options);

        Expect.Mentions(trained.Out, "held-out accuracy", "1 + 3", "2 + 3", "seed 5");
        Assert.Equal(first, File.ReadAllText(Circuit));
    }

    [Fact]
    public async Task The_circuit_of_a_stored_training_can_be_fetched_also_after_it_was_resumed()
    {
        await _shell.JsonAsync("dataset", "plus", "--per-class", "10", "--seed", "1", "--out", Points);
        string fetched = _shell.Folder.PathOf("fetched.json");
        string[] train =
            ["train", "--dataset", Points, "--out", Circuit, "--depth", "2", "--evaluations", "60000", "--seed", "1", "--json"];
        await _shell.InterruptAtAsync("training ", train);
        string id = (await _shell.JsonAsync("jobs", "list")).Json.GetProperty("jobs")[0].GetProperty("job_id").GetString()!;

        Expect.Mentions((await _shell.JsonAsync("jobs", "resume", id)).Error, $"qcds jobs circuit {id}");
        Outcome stored = await _shell.JsonAsync("jobs", "circuit", id, "--out", fetched);
        Outcome whole = await _shell.RunAsync(train);

        Assert.Equal(File.ReadAllText(Circuit), File.ReadAllText(fetched));
        Assert.Equal((whole.Number("accuracy"), fetched), (stored.Number("accuracy"), stored.Text("file")));
        (await _shell.RunAsync("jobs", "circuit", "20000101-0001", "--out", fetched)).IsRefusal("no job", "20000101-0001");
    }

    [Fact]
    public async Task Bad_input_is_refused_and_leaves_an_earlier_circuit_alone()
    {
        File.Copy(Repository.ExampleDatasetPath, Points);
        File.WriteAllText(Circuit, "earlier");

        (await TrainAsync("--depth", "twelve")).IsRefusal("--depth", "twelve", "8-16");
        (await TrainAsync("--depth", "9-3")).IsRefusal("depth", "empty");
        (await TrainAsync("--depth", "2", "--epochs", "5")).IsRefusal("epochs", "paper");
        (await TrainAsync("--depth", "2", "--uncertainty", "cross_kerr_hz")).IsRefusal("--uncertainty", "cross_kerr_hz=300");
        (await TrainAsync("--depth", "2", "--device", "cuda")).IsRefusal("--engine torch");
        (await TrainAsync("--depth", "2", "--engine", "torch")).IsRefusal("engine", "-p:Torch=cpu");
        (await TrainAsync("--depth", "2", "--set", "device.cross_kerr_hz=12000")).IsRefusal("beta_magnitude", "ecd_gap_ns");
        (await _shell.RunAsync("dataset", "moons", "--out", Points)).IsRefusal("moons", "smiley");
        Assert.Equal("earlier", File.ReadAllText(Circuit));
        Assert.Empty(Directory.GetFiles(_shell.Folder.Path, "*.partial"));
    }

    private Task<Outcome> TrainAsync(params string[] options) =>
        _shell.RunAsync(["train", "--dataset", Points, "--out", Circuit, .. options]);
}
