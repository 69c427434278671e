using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Core.Circuits;

/// <summary>Whether a calibration has moved far enough from a protocol's own to matter.</summary>
public static class Staleness
{
    /// <summary>
    /// The compiler makes up for the Kerr terms in each ECD, but shaped drives are played as they are, through hundreds of photons.
    /// The tolerances of χ and χ′ each cost a protocol that was trained without any robustness about 0.01 of accuracy.
    /// </summary>
    private static readonly (string Key, double Absolute, double Relative)[] OfShaped =
    [
        ("cross_kerr_hz", 0, 0.015),
        ("second_order_cross_kerr_hz", 0.5, 0),
        ("oscillator_kerr_hz", 2, 0),
        ("optimal_drag", 0.02, 0),
        ("t1_us", 0, 0.25),
        ("t2_echo_us", 0, 0.25),
        ("oscillator_t1_us", 0, 0.5),
    ];

    /// <summary>
    /// A tuned protocol already makes up for the errors that these had. If a later calibration mends one, the compiler makes up for it a
    /// second time.
    /// </summary>
    private static readonly (string Key, double Absolute, double Relative)[] OfTuned =
    [
        ("displacement_scale", 0, 0.004),
        ("pi_amplitude", 0, 0.015),
        ("oscillator_delay_ns", 1, 0),
        ("qubit_frequency_hz", 15e3, 0),
        ("oscillator_frequency_hz", 2.5e3, 0),
    ];

    /// <param name="otherwise">Stands for the training's calibration in a circuit that does not record it.</param>
    public static IReadOnlyList<Departure> DeparturesOf(Circuit circuit, DeviceParameters otherwise, DeviceParameters calibration) =>
    [
        .. SinceTraining(circuit, otherwise, calibration),
        .. circuit.IsTuned ? Beyond(OfTuned, circuit.Training!.Calibration, calibration) : [],
    ];

    private static IReadOnlyList<Departure> SinceTraining(Circuit circuit, DeviceParameters otherwise, DeviceParameters calibration)
    {
        if (circuit.Drives is null)
        {
            return circuit.Training?.DeparturesOf(calibration) ?? [.. TrainingRecord.Departures(otherwise, calibration)];
        }

        // Of the gates' pulses, shaped drives share only the Gaussian, which is their sensing pulse.
        IEnumerable<Departure> sensing = circuit.Training?.DeparturesOf(calibration).Where(moved => moved.Key == "rotation_ns") ?? [];
        return [.. Beyond(OfShaped, circuit.Training?.Calibration ?? otherwise, calibration), .. sensing];
    }

    internal static IEnumerable<Departure> Beyond(
        (string Key, double Absolute, double Relative)[] tolerances, DeviceParameters earlier, DeviceParameters later)
    {
        (Dictionary<string, double> then, Dictionary<string, double> now) = (DeviceKey.ToValues(earlier), DeviceKey.ToValues(later));
        return tolerances
            .Where(limit => Math.Abs(now[limit.Key] - then[limit.Key]) > limit.Absolute + (limit.Relative * Math.Abs(then[limit.Key])))
            .Select(limit => new Departure(limit.Key, then[limit.Key], now[limit.Key]));
    }
}
