using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>A Rabi scan of one pulse's amplitude, then one fringe of a train of pulses around the result.</summary>
internal sealed class PiAmplitudeRoutine : Routine
{
    public const string Id = "pi-amplitude";

    private const string Rough = "rough", Fine = "fine";
    private const string MixerKeys = "qubit_mixer";
    private const int CheckedTrain = 9;

    /// <summary>As a share of π. It is about one and a half of the fit's usual errors.</summary>
    private const double NegligibleTurn = 0.001;

    private static readonly Parameter Points = Parameter.Points("points", 25, "Amplitudes in each scan.");
    private static readonly Parameter Span =
        new("span", 2.4, 1.1, 100, "The first scan's end, in believed π amplitudes, up to full scale.");
    private static readonly Parameter RoughShots = Parameter.Shots("rough_shots", 128, "Shots at each amplitude of the single pulse.");
    private static readonly Parameter Pulses = Parameter.Count("pulses", 9, 2, 41, "Pulses in the train.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 256, "Shots at each amplitude of the train.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [QubitFrequencyRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.PiAmplitude];

    public override IReadOnlyList<Parameter> Parameters => [Points, Span, RoughShots, Pulses, Shots];

    public override SignalPaths Paths => SignalPaths.Qubit;

    /// <summary>A mixer whose gain ratio is off by x changes the wanted tone by x/2.</summary>
    internal override Assumption Assumes { get; } = new(MixerRoutine.QubitId, [Keys.PiAmplitude], IsSpotCheckEnough: true);

    /// <summary>A hair under full scale, which rounding could otherwise pass.</summary>
    public static double Highest(DeviceParameters belief) => 0.999 * belief.Model.QubitMixer.ReachableAmplitude;

    public static PulseSequence Train(DeviceParameters belief, PulseTrain point) =>
        new PulseSequence().Repeat(point.Repeats, belief.Rotation(Math.PI / 2) with { Amplitude = point.Setting });

    public override long UsualShots(Arguments arguments) =>
        (long)arguments.Count(Points) * (arguments.Count(RoughShots) + arguments.Count(Shots));

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        Task ScanAsync(string stage, int pulses, double from, double to, Parameter shots) => bench.ScanAsync(
            stage,
            belief,
            Generate.LinearSpacedMap(
                bench.Arguments.Count(Points), from, Math.Min(to, Highest(belief)), amplitude => new PulseTrain(pulses, amplitude)),
            bench.Arguments.Count(shots),
            point => Train(belief, point));

        await ScanAsync(Rough, 1, 0, bench.Arguments[Span] * belief.Model.PiAmplitude, RoughShots);
        if (Fit(bench.Data, bench.Cancellation).Values.TryGetValue(Keys.PiAmplitude, out Measured rough))
        {
            int pulses = bench.Arguments.Count(Pulses);
            await ScanAsync(Fine, pulses, rough.Value * (1 - (1.0 / pulses)), rough.Value * (1 + (1.0 / pulses)), Shots);
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation) =>
        RabiFit.Fit(Sweep.OfCounts(data.Counts<PulseTrain>(Rough, Fine), point => point.Setting, point => point.Repeats), "full scale")
            .ToRoutineResult((FitKeys.PiAmplitude, Keys.PiAmplitude));

    /// <summary>The value makes the pulses right, and the models take it for the line's gain. The error spans the difference.</summary>
    public override double InheritedError(CalibrationState state) => state.Device.Model.PiAmplitude
        * double.Hypot(state.Errors.GetValueOrDefault($"{MixerKeys}_gain_ratio") / 2, ExtraTurn(state.Device.Model));

    internal override bool IsOutdated(DeviceModel before, DeviceModel after) =>
        Math.Abs(ExtraTurn(after) - ExtraTurn(before)) > NegligibleTurn;

    public override bool IsSpoiledBy(string key) => base.IsSpoiledBy(key) || key.StartsWith(MixerKeys, StringComparison.Ordinal);

    /// <summary>
    /// Each train ends on the equator, from either side. The short one catches an error that wraps the long one round,
    /// and the odd angles catch a π pulse that is really a 3π pulse.
    /// </summary>
    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        PulseSequence Turn(double radians) => new PulseSequence().Play(belief.Rotation(radians));
        PulseSequence Turns(int pulses) => Turn(Math.PI / 2).Repeat(pulses, belief.Rotation(Math.PI));
        return
        [
            new("odd angles", Turn(2), Turn(1), (Math.Cos(1) - Math.Cos(2)) / 2, Allowance: 0.1),
            new("short trains", Turns(1), Turns(2), 0),
            new("long trains", Turns(CheckedTrain - 1), Turns(CheckedTrain), 0),
        ];
    }

    /// <summary>
    /// DRAG cancels the drive-induced shift to first order. To second order a π pulse turns the qubit further by this share, whose
    /// factor comes from integrating the reference pulse.
    /// </summary>
    private static double ExtraTurn(DeviceModel model) => 0.66 * model.OptimalDrag * model.OptimalDrag;
}
