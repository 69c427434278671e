using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Core.Circuits;

/// <summary>The lengths that set how long χ acts in each gate.</summary>
public sealed record PulseTiming(double RotationNs, double PushNs, double EcdGapNs);

/// <summary>A device parameter that is no longer what a circuit was trained for.</summary>
public sealed record Departure(string Key, double Trained, double Now)
{
    public override string ToString() => $"{Key} was {Trained:G5} and is now {Now:G5}";
}

/// <summary>
/// What a circuit was trained for, and what to expect of it there. A figure is NaN, and null in a file, if the training was stopped
/// before it could be computed.
/// </summary>
/// <param name="PhotonNumber">The mean photon number of the probe state, just before sensing.</param>
/// <param name="PulseAccuracy">Under the pulse model, on the training set.</param>
/// <param name="PredictedAccuracy">Under the noisy model with readout errors: what a run should give.</param>
public sealed record TrainingRecord(
    DeviceParameters Calibration,
    PulseTiming Pulses,
    double PhotonNumber,
    double PulseAccuracy,
    double PredictedAccuracy,
    string Recipe,
    ulong Seed)
{
    /// <summary>
    /// The compiler makes up for a new drive strength or frequency, so those never date a circuit. These keys change the dynamics
    /// themselves, or the depth that is worth playing.
    /// </summary>
    private static readonly (string Key, double Absolute, double Relative)[] Tolerances =
    [
        ("cross_kerr_hz", 0, 0.05),
        ("second_order_cross_kerr_hz", 2, 0.1),
        ("oscillator_kerr_hz", 2, 0.1),
        ("ecd_gap_ns", 2.5, 0),
        ("optimal_drag", 0.02, 0),
        ("t1_us", 0, 0.25),
        ("t2_echo_us", 0, 0.25),
        ("oscillator_t1_us", 0, 0.5),
    ];

    /// <summary>Null if the training made no prediction with noise.</summary>
    public PredictedClasses? Classes { get; init; }

    /// <summary>The share of class A that it may call B; null for a protocol that weighs both kinds of error alike.</summary>
    public double? FalseAlarmRate { get; init; }

    public FalseAlarmTarget? FalseAlarm => FalseAlarmRate is { } rate ? new(rate, Classes?.ExcitedA ?? double.NaN) : null;

    /// <summary>The readout that its shots would have at the training's calibration.</summary>
    public DeviceModel Readout => (FalseAlarm?.Applied(Calibration) ?? Calibration).Model;

    /// <summary>Class A's fraction of ones under the noisy model.</summary>
    public double PredictedPA => Readout.ProbabilityOfOne(Classes?.ExcitedA ?? double.NaN);

    public double PredictedPB => Readout.ProbabilityOfOne(Classes?.ExcitedB ?? double.NaN);

    /// <summary>How a calibration has moved away from an earlier one, where it has moved far enough to matter to a circuit.</summary>
    public static IEnumerable<Departure> Departures(DeviceParameters earlier, DeviceParameters later) =>
        Staleness.Beyond(Tolerances, earlier, later);

    /// <summary>How <paramref name="calibration"/> and its pulses differ from what the circuit was trained for.</summary>
    public IReadOnlyList<Departure> DeparturesOf(DeviceParameters calibration)
    {
        const double SamplesPerNs = 2.4;
        Departure[] lengths =
        [
            new("rotation_ns", Pulses.RotationNs, calibration.Controls.Gaussian.LengthSamples / SamplesPerNs),
            new("push_ns", Pulses.PushNs, calibration.Controls.Flattop.LengthSamples / SamplesPerNs),
        ];
        DeviceParameters trained = Calibration.WithControls(controls => controls with { EcdGapNs = Pulses.EcdGapNs });
        static bool DiffersBySamples(Departure length) => Math.Abs(length.Now - length.Trained) * SamplesPerNs > 0.5;
        return [.. Departures(trained, calibration), .. lengths.Where(DiffersBySamples)];
    }
}
