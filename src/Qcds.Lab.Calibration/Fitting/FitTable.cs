using System.Numerics;
using System.Text.RegularExpressions;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>A user's table of a swept value and a signal. Each column's name gives its meaning and its unit; none is guessed.</summary>
public sealed partial class FitTable
{
    private const int MostRows = 1_000_000;

    /// <summary>The longest sweep of a common network analyser.</summary>
    private const int MostPlaces = 20_001;

    /// <summary>The fits take fourth powers of a signal, which must stay within a double's range.</summary>
    private const double Largest = 1e30, Smallest = 1e-30;

    private const string AnySignal = "signal (or i and q, or magnitude, or shots and ones)";

    /// <summary>To µs and to Hz.</summary>
    private static readonly Dictionary<string, (string Unit, double Factor)[]> Units = new()
    {
        ["delay"] = [("ns", 1e-3), ("us", 1), ("ms", 1e3), ("s", 1e6)],
        ["frequency"] = [("hz", 1), ("khz", 1e3), ("mhz", 1e6), ("ghz", 1e9)],
        ["phase"] = [("radians", 1), ("rad", 1), ("degrees", Math.PI / 180), ("deg", Math.PI / 180)],
    };

    private readonly CsvTable _table;
    private readonly string _source;
    private readonly Column _swept;
    private readonly Func<(Complex Signal, int Shots)> _readSignal;

    /// <param name="swept">The usual name of the swept column, such as delay_ns. Other units of it are taken too.</param>
    public FitTable(string csv, string source, string swept)
    {
        string quantity = Column.Of(swept).Quantity;
        string RoleOf(string name) => Column.Of(name).Quantity switch
        {
            "i" or "magnitude" or "signal" or "ones" => AnySignal,
            var other => other == quantity ? swept : "",
        };
        (_source, _table) = (source, new CsvTable(csv, source, RoleOf, [swept, AnySignal]));
        _swept = Find(quantity)!;
        (_readSignal, string unit) = SignalColumns();
        (SweptUnit, SignalUnit) = (Symbol(_swept.Unit), Symbol(unit));
    }

    public string SweptUnit { get; }

    public string SignalUnit { get; }

    public (Complex[] Ground, Complex[] Excited) Shots()
    {
        if (Find("ones") is { } counts)
        {
            throw Fault(counts, "a readout is fitted to single shots, one in each row, and not to counts.");
        }

        bool IsExcited() => _table.Text(_swept.Name).ToLowerInvariant() switch
        {
            "g" => false,
            "e" => true,
            _ => _table.Number(_swept.Name) switch
            {
                0 => false,
                1 => true,
                var number => throw _table.Fault(_swept.Name, $"{number} is neither 0 (for g) nor 1 (for e)."),
            },
        };
        ILookup<bool, Complex> shots = _table.ReadRows(MostRows, () => (IsExcited: IsExcited(), _readSignal().Signal))
            .ToLookup(row => row.IsExcited, row => row.Signal);
        return ([.. shots[false]], [.. shots[true]]);
    }

    /// <summary>Rows that share a swept value, such as single shots, are averaged.</summary>
    public Sweep Sweep()
    {
        (Column? role, Column? error) = (Find("role"), Find("error"));
        double factor = _swept.Unit is "db" or "dbm"
            ? throw Fault(_swept, "a swept value cannot be in decibels. Give it on a linear scale.")
            : Factor(_swept);
        (string Role, SweepPoint Point) Row()
        {
            string kind = role is null ? "data" : _table.Text(role.Name).ToLowerInvariant();
            (Complex signal, int shots) = _readSignal();
            return kind switch
            {
                "cal_g" or "cal_e" => (kind, new(0, signal)),
                "data" => (kind, new(factor * Number(_swept), signal, error is null ? 1 : Positive(error), Shots: shots)),
                _ => throw _table.Fault(role!.Name, $"{Require.Quote(kind)} is not data, cal_g or cal_e."),
            };
        }

        ILookup<string, SweepPoint> rows = _table.ReadRows(MostRows, Row).ToLookup(row => row.Role, row => row.Point);
        bool areOutcomes = error is null && rows["data"].All(row => row.Shots == 0 && (row.Signal == 0 || row.Signal == 1));
        SweepPoint[] points =
            [.. rows["data"].Select(row => areOutcomes ? row with { Shots = 1 } : row).GroupBy(row => row.X).Select(Average)];
        if (points.Length > MostPlaces)
        {
            throw Fault(_swept, $"{points.Length} different values are more than the limit of {MostPlaces}.");
        }

        return new Sweep(points)
        {
            IsNoiseKnown = error is not null || points.All(point => point.Shots > 0),
            Levels = rows["cal_g"].Any() && rows["cal_e"].Any() ? (Average(rows["cal_g"]).Signal, Average(rows["cal_e"]).Signal) : null,
            Unit = SignalUnit,
        };
    }

    private static SweepPoint Average(IEnumerable<SweepPoint> rows)
    {
        static double Weight(SweepPoint row) => row.Shots > 0 ? row.Shots : 1 / (row.Error * row.Error);
        double total = rows.Sum(Weight);
        Complex mean = rows.Aggregate(Complex.Zero, (sum, row) => sum + (Weight(row) * row.Signal)) / total;
        int shots = (int)Math.Min(rows.Sum(row => (long)row.Shots), int.MaxValue);
        return new(rows.First().X, mean, shots > 0 ? new Observation(mean.Real, shots).Error : 1 / Math.Sqrt(total), Shots: shots);
    }

    private static string Symbol(string unit) => unit switch
    {
        "volts" or "v" => "V",
        "mv" => "mV",
        "uv" => "µV",
        "db" or "dbm" => "",
        _ => Require.Printable(unit),
    };

    [GeneratedRegex(@"[_()\[\]/]+")]
    private static partial Regex WordBreak();

    /// <summary>Where a table has several forms of the signal, the one that says most is read.</summary>
    private (Func<(Complex, int)> Read, string Unit) SignalColumns()
    {
        Column Partner(Column column, string quantity) =>
            Find(quantity) ?? throw Fault(column, $"it needs a column {quantity} beside it. Name a single real column signal.");
        if ((Find("i") ?? Find("q")) is { } quadrature)
        {
            (Column i, Column q) = (Partner(quadrature, "i"), Partner(quadrature, "q"));
            return Symbol(i.Unit) == Symbol(q.Unit)
                ? (() => (new Complex(Number(i), Number(q)), 0), i.Unit)
                : throw Fault(q, $"its unit differs from that of {i.Name}.");
        }

        if (Find("ones") is { } ones)
        {
            Column shots = Partner(ones, "shots");
            (Complex, int) Fraction()
            {
                int all = Count(shots, 1, int.MaxValue);
                return ((double)Count(ones, 0, all) / all, all);
            }

            return (Fraction, "");
        }

        Column size = Find("magnitude") ?? Find("signal")!;
        double Size() => size.Unit is "db" or "dbm" ? Math.Pow(10, Number(size, limit: 600) / 20) : Number(size);
        if (Find("phase") is not { } phase || size.Quantity != "magnitude")
        {
            return (() => (Size(), 0), size.Unit);
        }

        double toRadians = Factor(phase);
        double Magnitude() => Size() is >= 0 and var magnitude
            ? magnitude
            : throw _table.Fault(size.Name, $"{Size()} is negative. Name the column magnitude_db if it is in decibels.");
        return (() => (Complex.FromPolarCoordinates(Magnitude(), toRadians * Number(phase)), 0), size.Unit);
    }

    private Column? Find(string quantity) => _table.Columns.Select(Column.Of).Where(column => column.Quantity == quantity).ToArray() switch
    {
        [] => null,
        [var only] => only,
        var several => throw Fault(several[1], $"the column {several[0].Name} gives the {quantity} already. Remove or rename one of them."),
    };

    private double Factor(Column column) => !Units.TryGetValue(column.Quantity, out var units) ? 1
        : units.FirstOrDefault(each => each.Unit == column.Unit) is { Factor: > 0 } known ? known.Factor
        : throw Fault(
            column, $"the name must give the unit, as one of {string.Join(", ", units.Select(each => $"{column.Quantity}_{each.Unit}"))}.");

    private double Number(Column column, double limit = Largest) => _table.Number(column.Name) is var value && Math.Abs(value) <= limit
        ? value
        : throw _table.Fault(column.Name, $"{value} is outside the allowed range, {-limit} to {limit}.");

    private double Positive(Column column) =>
        Number(column) is var value && value >= Smallest ? value : throw _table.Fault(column.Name, $"{value} is not positive.");

    private int Count(Column column, int minimum, int maximum) =>
        Number(column) is var value && double.IsInteger(value) && value >= minimum && value <= maximum
            ? (int)value
            : throw _table.Fault(column.Name, $"{value} is not a whole number from {minimum} to {maximum}.");

    private BadInputException Fault(Column column, string problem) => new($"{_source}, column {Require.Printable(column.Name)}", problem);

    /// <summary>A name such as delay_ns or "Delay (ns)", as a quantity and a unit.</summary>
    private sealed record Column(string Name, string Quantity, string Unit)
    {
        public static Column Of(string name)
        {
            string[] words = WordBreak().Split(name.Replace('\u00b5', 'u').Replace('\u03bc', 'u'));
            string unit = string.Join(' ', words[1..]).Trim();
            string quantity = words[0] switch
            {
                _ when unit is "error" or "err" or "std" => "",
                "freq" => "frequency",
                "mag" => "magnitude",
                "population" or "probability" => "signal",
                var word => word,
            };
            return new(name, quantity, unit);
        }
    }
}
