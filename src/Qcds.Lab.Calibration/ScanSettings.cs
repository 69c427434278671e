using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Calibration;

/// <summary>The routines' parameters: [calibration.ROUTINE] of the config, with a request's own values laid over it.</summary>
/// <param name="Values">Keyed as routine.parameter. One that is missing has its default.</param>
public sealed record ScanSettings(IReadOnlyDictionary<string, double> Values)
{
    /// <summary>Five and a half hours at 4 ms a shot, and 40 MB of I and Q.</summary>
    private const long MostShots = 5_000_000;

    public static ScanSettings Defaults { get; } = new(new Dictionary<string, double>());

    public static ScanSettings Read(ConfigDocument config)
    {
        Dictionary<string, double> values = [];
        foreach (Routine routine in RoutineCatalog.InOrder)
        {
            foreach (Parameter parameter in routine.Parameters)
            {
                string key = $"calibration.{routine.Name}.{parameter.Name}";
                double value = config.Number(key, parameter.Default, parameter.Minimum, parameter.Maximum);
                values[$"{routine.Name}.{parameter.Name}"] = parameter.Checked(value, config.FieldName(key));
            }
        }

        return new ScanSettings(values).WithinLimit("calibration.");
    }

    public Arguments Of(Routine routine) => new(routine.Parameters.ToDictionary(
        parameter => parameter.Name, parameter => Values.GetValueOrDefault($"{routine.Name}.{parameter.Name}", parameter.Default)));

    /// <param name="requested">
    /// Keyed as routine.parameter. Where <paramref name="target"/> is one routine, its name may be left out.
    /// </param>
    public ScanSettings With(IEnumerable<KeyValuePair<string, double>> requested, string target, ResetKind reset = ResetKind.Wait)
    {
        CalibrationPlan plan = CalibrationPlan.For(target, reset: reset);
        Dictionary<string, double> values = new(Values);
        foreach ((string key, double value) in requested)
        {
            string field = $"parameter {Require.Quote(key)}";
            (string owner, string name) = key.Split('.', 2) is [var first, var second] ? (first, second) : (target, key);
            string routines = string.Join(", ", plan.Routines.Select(each => each.Name));
            Routine routine = plan.Routines.FirstOrDefault(each => each.Name.Equals(owner, StringComparison.OrdinalIgnoreCase))
                ?? throw new BadInputException(field, $"it must begin with a routine of this job and a dot: {routines}.");
            string known = string.Join(", ", routine.Parameters.Select(each => each.Name).DefaultIfEmpty("none"));
            Parameter parameter = routine.Parameters.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new BadInputException(field, $"unknown. {routine.Name} has {known}.");
            values[$"{routine.Name}.{parameter.Name}"] = parameter.Checked(value, field);
        }

        return new ScanSettings(values).WithinLimit("the parameters of ");
    }

    private ScanSettings WithinLimit(string fieldPrefix) =>
        RoutineCatalog.InOrder.FirstOrDefault(routine => routine.UsualShots(Of(routine)) > MostShots) is { } large
            ? throw new BadInputException(
                fieldPrefix + large.Name,
                $"the scans take {large.UsualShots(Of(large))} shots, and the limit is {MostShots} for a routine.")
            : this;
}
