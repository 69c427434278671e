using Qcds.Lab.Calibration;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Calibrations;

/// <summary>Each calibrated value over time, against the one in force.</summary>
public static class HistoryFigure
{
    /// <param name="versions">Oldest first, each with the keys that were measured for it. Values that it only inherited
    /// are no new data.</param>
    public static Figure Of(
        IReadOnlyList<(DateTimeOffset At, CalibrationState State, IReadOnlySet<string> Measured)> versions, DeviceParameters inForce)
    {
        static double Seconds(DateTimeOffset time) => time.ToUnixTimeMilliseconds() / 1e3;
        double margin = Math.Max(0.05 * (versions[^1].At - versions[0].At).TotalSeconds, 30);
        Axis time = new("time", "UTC")
        {
            Scale = AxisScale.Time,
            Min = Seconds(versions[0].At) - margin,
            Max = Seconds(versions[^1].At) + margin,
        };
        Panel PanelOf(Quantity quantity, int index)
        {
            DeviceKey key = DeviceKey.OfCalibration.Single(key => key.Name == quantity.Key);
            var measured = versions.Where(version => version.Measured.Contains(key.Name)).ToArray();
            Points points = new(
                [.. measured.Select(version => Seconds(version.At))],
                [.. measured.Select(version => key.Get(version.State.Device) * quantity.Factor)])
            {
                Errors = [.. measured.Select(version => version.State.Errors.GetValueOrDefault(key.Name) * quantity.Factor)],
                Size = measured.Length > 50 ? 3 : 6,
                Label = index == 0 ? "calibrated ± 1σ" : "",
            };
            Rule now = new(key.Get(inForce) * quantity.Factor) { Ink = Ink.Vermilion, Label = index == 0 ? "in force" : "" };

            // After a rollback the version in force may have no value for a line's key.
            Mark[] marks = double.IsNaN(now.Value) ? [points] : [points, now];
            return new Panel(time, new Axis(quantity.Name, quantity.Unit), marks) { Height = 190 };
        }

        IEnumerable<Quantity> shown =
            Quantity.Calibrated.Where(quantity => versions.Any(version => version.Measured.Contains(quantity.Key)));
        return new Figure($"Calibration history from {versions[0].At.UtcDateTime:d MMM yyyy}", [.. shown.Select(PanelOf)]) { Columns = 4 };
    }
}
