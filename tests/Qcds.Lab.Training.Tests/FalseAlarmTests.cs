using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.Training.Tests;

public sealed class FalseAlarmTests
{
    private const int Shots = 16;

    private static readonly DeviceParameters Device = new();
    private static readonly SensingTask Disc = SensingTask.Named("radial");
    private static readonly Dataset Known = Disc.Draw(1024, seed: 1, TaskSplit.Train);
    private static readonly Dataset Fresh = Disc.Draw(512, seed: 1, TaskSplit.Test);
    private static readonly TrainingOptions Quick = new(3) { Evaluations = 400, Seed = 1 };

    [Theory]
    [InlineData(0.08)]
    [InlineData(0.6)]
    public async Task The_rate_holds_on_fresh_points_with_more_detections_than_the_balanced_circuit_has_at_it(double rate)
    {
        Circuit trained = CircuitFile.Parse(CircuitFile.ToJson(Trainer.Train(Known, Device, Quick with { FalseAlarm = rate }).Circuit), "");

        PointTally tally = new(Fresh.Count);
        (await PlayAsync(trained)).AddTo(tally, Discriminator.Of(trained.ReadoutAt(Device)));
        AccuracyEstimate run = AccuracyEstimate.From(tally, Fresh)!;
        ShotBatch balanced = await PlayAsync(Trainer.Train(Known, Device, Quick).Circuit);
        IEnumerable<float> Signals(ClassLabel label) =>
            Fresh.MembersOf(label).SelectMany(point => balanced.ShotsAt(point).ToArray()).Select(shot => shot.I);
        float threshold = Signals(ClassLabel.A).OrderDescending().ElementAt((int)(run.PA * Shots * Fresh.Count / 2));

        Assert.Equal(rate, trained.Training!.PredictedPA, 1e-6);
        Assert.Equal(rate, run.PA, 0.02);
        Assert.Equal(trained.Training.PredictedPB, run.PB, 3 * run.PBError);
        Assert.InRange(run.PB, Signals(ClassLabel.B).Average(signal => signal > threshold ? 1 : 0), 1);
    }

    [Fact]
    public void A_rate_below_the_readouts_is_refused_with_the_one_that_is_accepted()
    {
        Expect.Refusal(() => Trainer.Check(Known, Device, Quick with { FalseAlarm = 0.039 }), "false_alarm", "0.039", "rate is 0.04.");
        Expect.Refusal(() => Trainer.Check(Known, Device, Quick with { FalseAlarm = 5 }), "false_alarm", "0.04 to 0.99");
        Expect.Refusal(() => Trainer.Check(Known, Device, Quick with { FalseAlarm = double.NaN }), "false_alarm", "NaN");
        Trainer.Check(Known, Device, Quick with { FalseAlarm = 0.04 });
    }

    [Fact]
    public void A_training_that_stopped_before_its_prediction_says_that_it_keeps_no_rate()
    {
        TrainingControl stopped = new() { Cancellation = new CancellationToken(canceled: true) };

        Circuit circuit = Trainer.Train(Known, Device, Quick with { FalseAlarm = 0.1 }, stopped).Circuit;

        Circuit read = CircuitFile.Parse(CircuitFile.ToJson(circuit), "stopped.json");
        Assert.Equal(Device, read.ReadoutAt(Device));
        Expect.Mentions(Assert.Single(read.WarningsAt(Device)), "stopped.json does not keep its false-alarm rate of 0.1");
    }

    [Fact]
    public void Few_points_are_said_to_leave_the_rate_in_doubt()
    {
        TrainingResult result = Trainer.Train(Disc.Draw(20, seed: 1, TaskSplit.Train), Device, Quick with { FalseAlarm = 0.2 });

        Expect.Mentions(Assert.Single(result.Warnings), "class A's 20 points", "false-alarm rate only to");
    }

    private static async Task<ShotBatch> PlayAsync(Circuit circuit)
    {
        await using SimulatorDriver driver = new(new SimulatorSettings(Device.Model), TimeProvider.System);
        return await driver.AcquireAsync(
            CircuitCompiler.Compile(circuit, Fresh.Points, Device, new PulseSettings()).Program,
            new BatchRequest([.. Enumerable.Range(0, Fresh.Count)], 0, Shots, Seed: 1),
            CancellationToken.None);
    }
}
