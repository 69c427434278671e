using System.Numerics;
using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Mixers;

/// <summary>A pair of settings, and the phase of the Ramsey sequence's second pulse where there is one.</summary>
internal readonly record struct NullPoint(double X, double Y, double QuadratureRadians)
{
    public Complex Setting => new(X, Y);
}

/// <summary>
/// The centre of a round pattern of fringes, on a square grid of settings. The unwanted tone's amplitude is the distance from that centre.
/// It turns the qubit in proportion to the amplitude, or a Ramsey fringe in proportion to the power. How strongly is fitted too.
/// </summary>
internal sealed class NullFit
{
    private const int Strength = 2, Phase = 3, Fading = 4;

    private readonly Scan<NullPoint> _scan;
    private readonly Func<Complex, Complex, double> _distance;
    private readonly bool _isRabi;
    private readonly double _radius;

    /// <param name="distance">From a setting and the null to the tone's amplitude, in the settings' unit.</param>
    public NullFit(Scan<NullPoint> scan, Func<Complex, Complex, double> distance, bool isRabi)
    {
        (_scan, _distance, _isRabi) = (scan, distance, isRabi);
        Middle = scan.Points[scan.Points.Count / 2].Setting;
        _radius = scan.Points.Max(point => point.X) - Middle.Real;
        double[] places = Generate.LinearSpaced(17, -1.2 * _radius, 1.2 * _radius);
        double[] strengths = isRabi ? [0.8, 1.1, 1.5, 2] : [-1.6, -1.25, -1, -0.75, -0.5, 0.5, 0.75, 1, 1.25, 1.6];
        double[] start = SignalFit.BestStart(
            scan.Data,
            from x in places
            from y in places
            from strength in strengths
            select new[] { Middle.Real + x, Middle.Imaginary + y, strength, 0, 0.05 },
            Excited);
        Fit = SignalFit.Fit(
            scan.Data,
            Excited,
            new(start[0], _radius / 4),
            new(start[1], _radius / 4),
            new(start[Strength], 0.2),
            new(0, 0.5, HasPrior: true),
            new(start[Fading], 0.2, HasPrior: true));
    }

    public FitResult Fit { get; }

    /// <summary>Of the grid.</summary>
    public Complex Middle { get; }

    public Complex Centre => new(X.Value, Y.Value);

    public Measured X => Fit[0];

    public Measured Y => Fit[1];

    /// <summary>Whether it is good enough to place a finer grid by, which a misfit far from the null does not prevent.</summary>
    public bool IsNear => Math.Max(Math.Abs((Centre - Middle).Real), Math.Abs((Centre - Middle).Imaginary)) < 1.1 * _radius
        && Math.Max(X.Error, Y.Error) < _radius / 8;

    public string? Rejection => Fit.Rejection ?? (IsNear ? null : "the fringes have no centre inside the grid.");

    public Plot PlotOf(string title, Axis distance) => Plot.OfCounts(
        title,
        distance,
        _scan,
        Fit.Fitted,
        point => (
            _isRabi ? "counts" : point.QuadratureRadians == 0 ? "in phase" : "in quadrature",
            _distance(point.Setting, IsNear ? Centre : Middle)),
        IsNear ? (point, at) => Fit.Ones(Excited(Fit.Values, at, point.QuadratureRadians)) : null);

    private double[] Excited(double[] values) =>
        _scan.Map(point => Excited(values, _distance(point.Setting, new(values[0], values[1])), point.QuadratureRadians));

    private double Excited(double[] values, double distance, double quadratureRadians)
    {
        double turn = values[Strength] * Math.Pow(distance / _radius, _isRabi ? 1 : 2);
        double fringe = _isRabi ? -Math.Cos(turn) : Math.Cos(turn + values[Phase] + quadratureRadians);
        return (1 + (Math.Exp(-values[Fading] * Math.Abs(turn)) * fringe)) / 2;
    }
}
