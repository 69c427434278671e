using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Service.Calibration;

/// <summary>The routines themselves: their parameters, their standing and their shots.</summary>
internal static class RoutineMessages
{
    public static V1.RoutineInfo ToMessage(this Routine routine, Arguments arguments) => new()
    {
        Name = routine.Name,
        Needs = { routine.Needs },
        Measures = { routine.Measures },
        Parameters =
        {
            routine.Parameters.Select(parameter => new V1.ScanParameter
            {
                Name = parameter.Name,
                Value = arguments[parameter],
                Minimum = parameter.Minimum,
                Maximum = parameter.Maximum,
                Description = parameter.Description,
            }),
        },
    };

    public static V1.RoutineStanding ToMessage(this RoutineStanding standing) =>
        new() { Routine = standing.Routine.Name, Standing = (V1.Standing)standing.State, Reason = standing.Reason };

    public static V1.RoutineShots ToMessage(this RoutineData data) => new()
    {
        Parameters = { data.Arguments.Values.ToDictionary() },
        Acquisitions =
        {
            data.Acquisitions.Select(played => new V1.Acquisition
            {
                Name = played.Name,
                Columns = { played.Columns.Select(column => new V1.PointColumn { Name = column.Key, Values = { column.Value } }) },
                ShotsPerPoint = played.ShotsPerPoint,
                I = { played.Shots.Select(shot => shot.I) },
                Q = { played.Shots.Select(shot => shot.Q) },
                Calibration = { DeviceKey.ToValues(played.Belief) },
            }),
        },
    };
}
