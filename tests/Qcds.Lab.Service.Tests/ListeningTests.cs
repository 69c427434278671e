using Grpc.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Tests;

public sealed class ListeningTests : IDisposable
{
    /// <summary>The crest of a depth-2 cat's fringe, which it reads as 1.</summary>
    private const double Crest = Math.PI / 2 / 0.48;

    private static readonly Circuit Sensor = Cat.OfDepth(2);

    private static readonly TrainingRecord Record = new(new DeviceParameters(), new PulseTiming(100, 55, 10), 1, 0.7, 0.7, "search", 1)
    {
        Classes = new PredictedClasses(0.4, 0.01, 0.8, 0.01),
    };

    private readonly TemporaryFolder _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task It_finds_the_hidden_share_by_the_latest_labelled_run_of_its_own_protocol()
    {
        await using TestLab lab = await TestLab.StartAsync(Source(ofA: 7, ofB: 3));
        string older = (await lab.RunToEndAsync(Labelled(Sensor))).Run.Job.JobId;
        V1.Run latest = (await lab.RunToEndAsync(Labelled(Sensor), seed: 2)).Run;
        await lab.RunToEndAsync(Labelled(Cat.OfDepth(1)));
        await lab.RunToEndAsync(Labelled(Sensor with { Training = Record with { FalseAlarmRate = 0.5 } }));

        V1.Run run = (await lab.RunToEndAsync(Listening(Sensor with { Training = Record }, 6000))).Run;
        V1.Run chosen = (await lab.RunToEndAsync(Listening(Sensor, 10, older))).Run;

        (V1.Share share, V1.Confusion used) = (run.Listening.Share, run.Listening.Confusion);
        Assert.Equal(0.3, share.ShareB, 3 * share.ShareBError);
        Assert.InRange(share.ShareBError, 1.2 * share.ShotNoiseError, 0.03);
        Assert.Equal(("measured", latest.Job.JobId, latest.Estimate.PB), (used.Source, used.RunId, used.PB));
        Assert.Equal(older, chosen.Listening.Confusion.RunId);
        Assert.Empty(run.Job.Warnings);
        await lab.Runs.SubmitRunAsync(new() { Experiment = Listening(Cat.OfDepth(1), 10, older) })
            .RefusedAsync(StatusCode.InvalidArgument, "labelled_run", older);
    }

    [Fact]
    public async Task The_source_draws_its_points_by_their_weights_across_the_classes()
    {
        string path = _files.PathOf("weighted.csv");
        File.WriteAllLines(path, ["alpha_x,alpha_p,label,weight", "0,0,A,1.6e308", $"0,{Crest},B,0.4e308", $"0,{-Crest},B,0"]);
        await using TestLab lab = await TestLab.StartAsync($"simulator.signal={path}");
        await lab.RunToEndAsync(Labelled(Sensor));

        V1.Share share = (await lab.RunToEndAsync(Listening(Sensor, 3000))).Run.Listening.Share;

        Assert.Equal(0.2, share.ShareB, 3 * share.ShareBError);
        Assert.InRange(share.ShareBError, 0, 0.03);
    }

    [Fact]
    public async Task Each_shot_has_its_time_and_the_batches_do_not_overlap()
    {
        await using TestLab lab = await TestLab.StartAsync();

        V1.Run run = (await lab.RunToEndAsync(Listening(Sensor, 5000))).Run;

        List<V1.ShotBatch> batches = await lab.TimelessShotsAsync(run.Job.JobId);
        V1.HeardBatch[] heard = [.. batches.Select(batch => batch.Heard)];
        Assert.Equal(run.Listening.Ones, batches.Sum(batch => batch.Outcomes.Sum(outcome => outcome)));
        Assert.Equal(run.InstrumentSeconds, heard.Sum(batch => batch.Shots * batch.PeriodSeconds), 1e-9);
        Assert.True(run.Job.StartedAt <= heard[0].FirstShotAt && heard[0].FirstShotAt <= run.Job.FinishedAt);
        double apartSeconds = (heard[1].FirstShotAt - heard[0].FirstShotAt).ToTimeSpan().TotalSeconds;
        Assert.InRange(apartSeconds, (heard[0].Shots * heard[0].PeriodSeconds) - 1e-5, Expect.Patience.TotalSeconds);
        Assert.Null(run.Listening.Share);
        Expect.Mentions(Assert.Single(run.Job.Warnings), "no share of class B", "--dataset");
    }

    [Fact]
    public async Task Without_a_labelled_run_it_undoes_the_prediction_and_warns_of_ones_that_no_mixture_gives()
    {
        await using TestLab lab = await TestLab.StartAsync(Source(ofA: 1, ofB: 0));
        TrainingRecord record = Record with { Calibration = new(new DeviceModel { CrossKerrHz = 12e3 }) };

        V1.Run run = (await lab.RunToEndAsync(Listening(Sensor with { Training = record }, 2000))).Run;

        // The readout's fidelities are 0.96 and 0.95.
        V1.Confusion used = run.Listening.Confusion;
        Assert.Equal(("predicted", ""), (used.Source, used.RunId));
        Assert.Equal((0.4 * 0.95) + (0.6 * 0.04), used.PA, 1e-9);
        Assert.InRange(used.PAError, 0.02, 0.025);
        Assert.InRange(run.Listening.Share.IntervalHigh, -2, -0.5);
        Expect.Mentions(string.Concat(run.Job.Warnings), "below what any mixture", "predicted", "cross_kerr_hz");
    }

    [Fact]
    public async Task Without_an_end_it_lets_a_check_in_between_its_batches_and_keeps_them_when_cancelled()
    {
        SteppedDriver driver = new();
        await using TestLab lab = await TestLab.StartAsync(driver.Install);
        V1.SubmitRunRequest urgent = new() { Experiment = Listening(Sensor, null), Options = new() { Priority = V1.Priority.Urgent } };
        await lab.Runs.SubmitRunAsync(urgent).RefusedAsync(StatusCode.InvalidArgument, "never let a calibration check in");
        string id = await lab.SubmitAsync(Listening(Sensor, null));
        await driver.AskedAsync();

        V1.Job check = await new V1.CalibrationService.CalibrationServiceClient(lab.Channel).CalibrateAsync(new() { Routine = "check" });
        driver.Allow(1);
        await lab.WaitAsync(check.JobId, job => job.State == V1.JobState.Running);
        V1.Job paused = await lab.JobAsync(id);
        await lab.Jobs.CancelJobAsync(new() { JobId = check.JobId });
        driver.Allow(2);
        await lab.WaitAsync(id, job => job.Done == 3 * 64);
        await lab.Jobs.CancelJobAsync(new() { JobId = id });

        Assert.Equal((V1.JobState.Queued, 64), (paused.State, paused.Done));
        Assert.Equal([0, 64, 128], (await lab.TimelessShotsAsync(id)).Select(batch => batch.FirstShot));
        Assert.True((await lab.EndOfAsync(id)).Run.Listening.UntilCancelled);
    }

    [Fact]
    public async Task A_check_from_the_page_does_not_wait_for_its_end_either()
    {
        SteppedDriver driver = new();
        await using TestLab lab = await TestLab.StartAsync(driver.Install);
        using Browser browser = new(lab);
        await lab.SubmitAsync(Listening(Sensor, null));

        string check = (await browser.PostFormAsync("/calibration/jobs", ("routine", "check"))).JobId;

        Assert.Equal(V1.Priority.Urgent, (await lab.JobAsync(check)).Priority);
    }

    [Fact]
    public async Task Rescoring_moves_the_confusion_with_the_threshold_so_the_share_stays()
    {
        await using TestLab lab = await TestLab.StartAsync(Source(ofA: 1, ofB: 1));
        await lab.RunToEndAsync(Labelled(Sensor));
        V1.Run run = (await lab.RunToEndAsync(Listening(Sensor, 2000))).Run;

        // Half a turn calls every 1 a 0.
        V1.Run turned = (await lab.Runs.RescoreRunAsync(new() { RunId = run.Job.JobId, AngleRadians = Math.PI })).Run;

        Assert.Equal(2000 - run.Listening.Ones, turned.Listening.Ones);
        Assert.Equal(run.Listening.Share.ShareB, turned.Listening.Share.ShareB, 1e-9);
    }

    [Fact]
    public async Task It_stays_whole_when_its_labelled_run_is_deleted_and_can_be_deleted_itself()
    {
        await using TestLab lab = await TestLab.StartAsync();
        V1.RunCatalogService.RunCatalogServiceClient catalog = new(lab.Channel);
        string labelled = (await lab.RunToEndAsync(Labelled(Sensor))).Run.Job.JobId;
        V1.Run run = (await lab.RunToEndAsync(Listening(Sensor, 100))).Run;

        await catalog.DeleteRunsAsync(new() { RunIds = { labelled }, Confirm = true });

        Assert.Equal(labelled, run.Listening.Confusion.RunId);
        Assert.Equal(run, Assert.Single((await lab.Runs.ListRunsAsync(new() { Search = "listening" })).Runs));
        Assert.Null((await lab.Runs.RescoreRunAsync(new() { RunId = run.Job.JobId })).Run.Listening.Share);
        await catalog.DeleteRunsAsync(new() { RunIds = { run.Job.JobId }, Confirm = true });
        Assert.Empty((await lab.Runs.ListRunsAsync(new())).Runs);
    }

    internal static V1.Experiment Listening(Circuit circuit, int? shots, string labelledRun = "")
    {
        V1.Listening listening = new() { Circuit = circuit.ToMessage(), LabelledRunId = labelledRun };
        return shots is { } count ? new() { Listening = listening, ShotsPerPoint = count } : new() { Listening = listening };
    }

    private static V1.Experiment Labelled(Circuit circuit)
    {
        int[] labels = [.. Enumerable.Range(0, 80).Select(point => point % 2)];
        V1.Dataset points = new()
        {
            Name = "two.csv",
            AlphaX = { new double[labels.Length] },
            AlphaP = { labels.Select(label => label * Crest) },
            Labels = { labels },
        };
        return new() { Classification = new() { Circuit = circuit.ToMessage(), Dataset = points } };
    }

    private string Source(int ofA, int ofB)
    {
        string path = _files.PathOf("signal.csv");
        File.WriteAllLines(path, ["alpha_x,alpha_p", .. Enumerable.Repeat("0,0", ofA), .. Enumerable.Repeat($"0,{Crest}", ofB)]);
        return $"simulator.signal={path}";
    }
}
