using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Reset;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Trajectories;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Calibration.Tests;

/// <summary>Calibration with an active reset, and of it.</summary>
public class ResetTests
{
    private const string Active = "pulses.reset=active";

    private static readonly PulseSettings Pulses = new() { Reset = ResetKind.Active };
    private static readonly Routine Reset = RoutineCatalog.Named("reset");

    [Theory]
    [InlineData("t1_us=30", true)]
    [InlineData("t1_us=85", false)]
    public async Task It_finds_what_the_reset_truly_leaves(string truth, bool isSound)
    {
        VirtualLab lab = new(Active, $"simulator.{truth}");
        RoutineResult result = (await lab.CalibrateAsync(new CalibrationPlan([Reset], Repeat.Always))).Results.Single();

        Curve photons = result.Plots[^1].Curves[0];
        Measured truePhotons = PhotonsLeft(lab.State.Device, lab.Settings.Truth);
        Assert.Equal(truePhotons.Value, photons.Y[0], 3 * double.Hypot(photons.Errors[0], truePhotons.Error));
        Assert.Equal(isSound, result.IsAccepted());
        Assert.Equal(isSound, !lab.Freshness.Warnings().Any(warning => warning.Contains("reset failed", StringComparison.Ordinal)));
        Assert.Equal(result.Reason, Reset.Fit(lab.Data.Single(), default).Reason);
    }

    [Theory]
    [InlineData("t1_us=30", null)]
    [InlineData("qubit_thermal_population=0.08", "qubit after a reset")]
    [InlineData("pi_amplitude=0.56", "swap of one photon")]
    public async Task A_check_looks_at_the_reset(string truth, string? failing)
    {
        VirtualLab lab = new(Active, $"simulator.{truth}");
        Bench bench = new(lab.Driver, Pulses, 1, default);
        string? reason = (await DriftCheck.RunAsync(Reset, bench, lab.State.Device)).Reason;
        Assert.True(failing is null ? reason is null : reason?.Contains(failing, StringComparison.Ordinal), reason);
    }

    [Fact]
    public void Switching_the_reset_on_asks_only_for_its_own_measurement()
    {
        static LabSettings With(string reset) => new(new Dictionary<string, string> { ["pulses.reset"] = reset });
        DateTimeOffset now = DateTimeOffset.UnixEpoch;
        CalibrationState guessed = CalibrationState.Unmeasured(new DeviceParameters());
        CalibrationState state =
            RoutineCatalog.Regular(ResetKind.Wait).Aggregate(guessed, (so, each) => so.Renewed(each, now, With("wait")));
        CalibrationPlan check = CalibrationPlan.For("check", reset: ResetKind.Active);
        Assert.Empty(new Freshness(guessed, With("active"), now).Warnings());
        Assert.DoesNotContain(new Freshness(state, With("wait"), now).Standings, standing => standing.Routine == Reset);

        Freshness switched = new(state, With("active"), now);
        Expect.Mentions(switched.Warnings().Single(), "active reset has not been measured");
        Assert.Equal(["reset", "end-to-end"], check.Routines.Where(each => check.IsDue(each, switched)).Select(each => each.Name));

        Freshness measured = switched with { State = state.Renewed(Reset, now, With("active")) };
        Assert.Empty(measured.Warnings());
        Assert.Empty((measured with { Settings = With("wait") }).Warnings());
        Expect.Mentions((measured with { Now = now.AddDays(2) }).Warnings().Single(), "reset", "older");
        CalibrationState edited = measured.State.With(new Dictionary<string, double> { [Keys.T1] = 60 }, []);
        Expect.Mentions((measured with { State = edited }).Warnings().Single(), "active reset has not been measured");
        Expect.Mentions(Assert.Throws<BadInputException>(() => CalibrationPlan.For("reset")).Message, "pulses.reset", "active");
    }

    [Fact]
    public async Task What_was_measured_before_a_far_longer_T1_was_known_is_repeated()
    {
        // The first waits are 32 × 5 µs, which leave a fifth of an excitation.
        VirtualLab lab = new(Active, "device.t1_us=5", "device.t2_echo_us=10", "device.t2_ramsey_us=10", "simulator.t1_us=100");
        CalibrationLog log = await lab.CalibrateAsync(
            new CalibrationPlan([RoutineCatalog.Named("readout"), RoutineCatalog.Named("t1")], Repeat.Always));

        Assert.Contains(log.ResultOf("readout")!.Notes, note => note.Contains("T1 turned out too long", StringComparison.Ordinal));
        lab.AssertTruthWithinThreeErrors(Keys.T1, Keys.FidelityG, Keys.FidelityE);
        Assert.InRange(lab.State.Errors[Keys.FidelityG], 0, 0.01);
    }

    [Fact]
    public async Task A_value_that_has_moved_is_measured_with_safe_waits()
    {
        VirtualLab lab = new(Active, "simulator.oscillator_t1_us=120");
        Routine routine = RoutineCatalog.Named("oscillator-t1");
        CalibrationPlan check = new([routine], Repeat.IfMoved);
        double expected = check.ExpectedSeconds(lab.Freshness, Pulses);
        RoutineResult result = (await lab.CalibrateAsync(check)).Results.Single();

        lab.AssertTruthWithinThreeErrors(Keys.OscillatorT1);
        Assert.InRange(result.InstrumentSeconds / lab.Data[^1].Named("decay").Sum(scan => scan.Shots.Length), 4e-3, 4.5e-3);
        Assert.InRange(expected / DriftCheck.ShotsOf(routine), 300e-6, 700e-6);
    }

    [Fact]
    public void Only_confirmed_values_allow_swaps_in_a_measurement()
    {
        CalibrationState state = CalibrationState.Unmeasured(new DeviceParameters());
        CalibrationState failed = state.WithVerdict(RoutineCatalog.Named("t1"), new(default, "moved"));
        IEnumerable<string> Swapping(CalibrationState known, string doubted) => RoutineCatalog.InOrder
            .Where(routine => !routine.IsTest && Pacing.Of(routine, known, name => name != doubted).Aim is not null)
            .Select(routine => routine.Name);
        Assert.Equal(["line-delay"], Swapping(state, ""));
        Assert.Empty(Swapping(state, "oscillator-t1"));
        Assert.Empty(Swapping(failed, ""));
        Assert.All(RoutineCatalog.InOrder, routine => Assert.Equal(Pacing.Safe, Pacing.OfSpotCheck(routine, failed)));
    }

    [Fact]
    public void A_wait_is_sized_to_the_photons_that_a_point_can_hold()
    {
        DeviceParameters belief = new();
        GateSet gates = new(belief);
        PulseSequence[] sequences =
            [.. new[] { 0.0, 2, 400 }.Select(photons => new PulseSequence().Play(gates.Displacement(Math.Sqrt(photons), "α")))];
        PulseProgram program = Pacing.KnownT1.Apply(SequenceCompiler.Compile(sequences, belief, Pulses), belief, Pulses, sequences);
        double[] expectedUs = [12 * 30, 4000 - (250 * Math.Log(100)), 4000];
        Assert.All(expectedUs.Index(), each => Assert.Equal(each.Item, program.DurationSeconds([each.Index], 1) * 1e6, 3.0));
    }

    /// <summary>The mean photon number at a shot's start, from the true device's trajectories through many shots in a row.</summary>
    private static Measured PhotonsLeft(DeviceParameters belief, DeviceModel truth)
    {
        const int Shots = 100;
        Shot shot = ResetProbe.CompileLoaded([ResetProbe.Oscillator], belief, Pulses).ShotAt(0);
        ShotDecoder decoder = new(truth, Hamiltonian.ForTrajectories(truth));
        WholeShot whole = new(shot, shot.TriggerSample(), decoder, new HashSet<Segment>());
        (Decoherence rates, SeededRandom random, WholeShotSampler sampler) = (Decoherence.Of(truth), new(1), new());
        LabState[] states = [.. Enumerable.Range(0, ShotSampler.ShotsPerDraw).Select(_ => LabState.AtRest(rates, random))];
        double[] photons = Generate.Map(new int[Shots], _ =>
        {
            sampler.Play(whole, states, rates, random, new bool[states.Length]);
            return states.Average(state => state.Photons);
        });
        return new(photons.Mean(), photons.StandardDeviation() / Math.Sqrt(Shots));
    }
}
