using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Core.Circuits;

/// <summary>Whether a calibration has moved far enough from a protocol's own to matter.</summary>
public static class Staleness
{
    /// <summary>
    /// The compiler makes up for the Kerr terms in each ECD, but shaped drives are played as they are, through hundreds of photons.
    /// The tolerances of χ, χ′ and K each cost a protocol that was trained without any robustness about 0.01 of accuracy.
    /// </summary>
    private static readonly (string Key, double Absolute, double Relative)[] OfShaped =
    [
        ("cross_kerr_hz", 0, 0.015),
        ("second_order_cross_kerr_hz", 0.5, 0),
        ("oscillator_kerr_hz", 1, 0),
        ("optimal_drag", 0.02, 0),
        ("t1_us", 0, 0.25),
        ("t2_echo_us", 0, 0.25),
        ("oscillator_t1_us", 0, 0.5),
    ];

    /// <param name="otherwise">Stands for the training's calibration in a circuit that does not record it.</param>
    public static IReadOnlyList<Departure> DeparturesOf(Circuit circuit, DeviceParameters otherwise, DeviceParameters calibration)
    {
        if (circuit.Drives is null)
        {
            return circuit.Training?.DeparturesOf(calibration) ?? [.. TrainingRecord.Departures(otherwise, calibration)];
        }

        // Of the gates' pulses, shaped drives share only the Gaussian, which is their sensing pulse.
        IEnumerable<Departure> sensing = circuit.Training?.DeparturesOf(calibration).Where(moved => moved.Key == "rotation_ns") ?? [];
        return [.. Beyond(OfShaped, circuit.Training?.Calibration ?? otherwise, calibration), .. sensing];
    }

    private static IEnumerable<Departure> Beyond(
        (string Key, double Absolute, double Relative)[] tolerances, DeviceParameters earlier, DeviceParameters later)
    {
        (Dictionary<string, double> then, Dictionary<string, double> now) = (DeviceKey.ToValues(earlier), DeviceKey.ToValues(later));
        return tolerances
            .Where(limit => Math.Abs(now[limit.Key] - then[limit.Key]) > limit.Absolute + (limit.Relative * Math.Abs(then[limit.Key])))
            .Select(limit => new Departure(limit.Key, then[limit.Key], now[limit.Key]));
    }
}
