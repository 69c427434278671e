using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration;

/// <summary>Changes that a calibration can measure but not undo, so that circuits score less however well it is done.</summary>
public static class Setbacks
{
    /// <summary>Of the readout's contrast. It costs a circuit the same share of its lead over chance.</summary>
    private const double MostLostContrast = 0.04;

    /// <summary>In words. Only what was measured before counts, since a guess of the config promises nothing.</summary>
    public static IEnumerable<string> Between(CalibrationState before, CalibrationState after)
    {
        // Shots that begin in e give the opposite answer, so the thermal population costs contrast as readout errors do.
        static double Contrast(DeviceModel model) =>
            model.ProbabilityOfOne(1 - model.QubitThermalPopulation) - model.ProbabilityOfOne(model.QubitThermalPopulation);
        (double then, double now) = (Contrast(before.Device.Model), Contrast(after.Device.Model));
        IEnumerable<string> departures = TrainingRecord.Departures(before.Device, after.Device)
            .Where(change => before.Errors.ContainsKey(change.Key))
            .Where(change => change.Now < change.Trained || change.Key is not (Keys.T1 or Keys.T2Echo or Keys.OscillatorT1))
            .Select(change => change.ToString());
        (double cold, double warm) = (before.Device.Model.QubitThermalPopulation, after.Device.Model.QubitThermalPopulation);
        string warmer = warm > cold ? $", as the thermal population has risen from {cold:F3} to {warm:F3}" : "";
        return before.Errors.ContainsKey(Keys.FidelityG) && now < (1 - MostLostContrast) * then
            ? departures.Append($"the readout's contrast was {then:F3} and is now {now:F3}{warmer}")
            : departures;
    }
}
