using System.Globalization;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Calibration.Ramsey;

/// <summary>The CSV form of the cross-Kerr experiment's data.</summary>
public static class RamseyFile
{
    /// <summary>Thirty times a usual scan, and still fitted in seconds.</summary>
    private const int MostRows = 10_000;

    private const int MostAmplitudes = 100;

    /// <summary>The one column that may be left out.</summary>
    private const string Round = "round";

    private static readonly string[] Columns = ["amplitude", "delay_ns", "detuning_hz", "shots", "ones"];

    public static Scan<RamseyPoint> Parse(string csv, string source)
    {
        CsvTable table = new(csv, source, Columns);
        double Number(string column, double minimum, double maximum) =>
            table.Number(column) is var value && value >= minimum && value <= maximum
                ? value
                : throw table.Fault(column, $"{value} is outside the allowed range, {minimum} to {maximum}.");
        int Count(string column, int minimum, int maximum) => Number(column, minimum, maximum) is var value && double.IsInteger(value)
            ? (int)value
            : throw table.Fault(column, $"{value} is not a whole number.");

        var rows = table.ReadRows(MostRows, () =>
        {
            RamseyPoint point = new(Number("amplitude", -1, 1), Number("delay_ns", 0, 1e7) / 1000, Number("detuning_hz", -1e9, 1e9));
            point = table.Has(Round) ? point with { Round = Count(Round, 0, RamseyPoint.MostRounds) } : point;
            int shots = Count("shots", 1, int.MaxValue);
            return (Point: point, Data: new Observation((double)Count("ones", 0, shots) / shots, shots));
        });
        int amplitudes = rows.DistinctBy(row => row.Point.Amplitude).Count();
        return amplitudes > MostAmplitudes
            ? throw new BadInputException(
                $"{source}, column amplitude", $"{amplitudes} different values are more than the limit of {MostAmplitudes}.")
            : new Scan<RamseyPoint>([.. rows.Select(row => row.Point)], [.. rows.Select(row => row.Data)]);
    }

    public static string ToCsv(Scan<RamseyPoint> scan)
    {
        bool hasRounds = scan.Points.Any(point => point.Round > 0);
        string Row(RamseyPoint point, Observation data) => string.Create(
            CultureInfo.InvariantCulture,
            $"{point.Amplitude},{point.DelayUs * 1000:G12},{point.DetuningHz},{data.Shots},{Math.Round(data.Fraction * data.Shots)}" +
            $"{(hasRounds ? $",{point.Round}" : "")}\n");
        return string.Join(',', hasRounds ? [.. Columns, Round] : Columns) + "\n" + string.Concat(scan.Points.Zip(scan.Data, Row));
    }
}
