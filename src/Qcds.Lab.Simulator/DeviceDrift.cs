using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Simulator;

/// <summary>[simulator.drift_per_hour]: how far each true parameter moves in an hour, in its own unit.</summary>
public sealed record DeviceDrift(IReadOnlyDictionary<string, double> PerHour)
{
    public static DeviceDrift None { get; } = new(new Dictionary<string, double>());

    public bool IsNone => PerHour.Count == 0;

    public static DeviceDrift Read(ConfigDocument config)
    {
        const double Fastest = 1e12;
        Dictionary<string, double> rates = DeviceKey.All
            .Where(key => key.IsPhysical && config.IsSet(Setting(key)))
            .Select(key => (key.Name, Rate: config.Number(Setting(key), 0, -Fastest, Fastest)))
            .Where(entry => entry.Rate != 0)
            .ToDictionary();
        return rates.Count == 0 ? None : new DeviceDrift(rates);
    }

    /// <summary>A parameter that reaches the end of its range stays there.</summary>
    public DeviceModel After(DeviceModel start, TimeSpan age) => DeviceKey.All.Aggregate(
        new DeviceParameters(start),
        (device, key) => PerHour.TryGetValue(key.Name, out double rate)
            ? key.With(device, Math.Clamp(key.Get(device) + (rate * age.TotalHours), key.Minimum, key.Maximum))
            : device).Model;

    private static string Setting(DeviceKey key) => $"simulator.drift_per_hour.{key.Name}";
}
