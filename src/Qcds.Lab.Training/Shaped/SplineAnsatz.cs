using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.General;

namespace Qcds.Lab.Training.Shaped;

/// <summary>The lengths of a shaped protocol's two halves, in spans between knots.</summary>
public readonly record struct ShapedLayout(int SpansBefore, int SpansAfter)
{
    /// <summary>A quadratic B-spline covers three spans, and only those that lie wholly within a half are used.</summary>
    public const int LeastSpans = 3;

    /// <summary>Of each drive.</summary>
    public int Coefficients => SpansBefore + SpansAfter - 4;
}

/// <summary>
/// Maps an optimiser's variables onto the drives. The displacement r and the qubit's drive are quadratic B-splines, in units of their
/// limits. The qubit's is taken in the frame that follows the shift by r's photons: in the fixed frame, 1% more displacement would turn
/// every later pulse by radians, and no descent would get far. For one caller at a time.
/// </summary>
internal sealed class SplineAnsatz
{
    /// <summary>The penalty starts this far inside each limit, so that it can hold a drive that presses on the limit.</summary>
    private const double Margin = 0.99;

    private readonly int _nodesPerSpan;
    private readonly double _rabiLimit;
    private readonly double _displacementLimit;
    private readonly double _pushLimit;
    private readonly PhotonEnergy _splitting;
    private readonly Basis[] _basis;
    private readonly Complex[] _displacement;
    private readonly Complex[] _frame;

    public SplineAnsatz(ShapedLayout layout, DeviceParameters calibration, DriveLimits limits)
    {
        DeviceModel model = calibration.Model;
        (Layout, Limits, _nodesPerSpan, _splitting) = (layout, limits, NodesPerSpan(limits), model.Levels.Splitting);
        _rabiLimit = RabiLimitPerNs(model, limits);
        _pushLimit = 1e-9 * limits.PushOverFullScale * model.FullScalePushPerSecond * model.OscillatorMixer.ReachableAmplitude;
        _displacementLimit = limits.Displacement;
        _basis = [.. BasisOf(layout.SpansBefore, 0), .. BasisOf(layout.SpansAfter, layout.SpansBefore - 2)];
        (Drives, _displacement, _frame) = (new DriveNodes(_basis.Length), new Complex[_basis.Length], new Complex[_basis.Length]);
    }

    public ShapedLayout Layout { get; }

    public DriveLimits Limits { get; }

    /// <summary>The real and imaginary parts of the qubit's coefficients, and then of the displacement's.</summary>
    public int VariableCount => 4 * Layout.Coefficients;

    public int NodesBefore => (Layout.SpansBefore * _nodesPerSpan) + 1;

    public int NodesAfter => _basis.Length - NodesBefore;

    public double SpanNs => _nodesPerSpan * DrivePair.NodeNs;

    /// <summary>As of the last <see cref="Set"/>.</summary>
    public DriveNodes Drives { get; }

    /// <summary>Knots 25 ns apart suit ±30 MHz: a spline's images then lie beyond the band, at 1% of the energy at most.</summary>
    public static int NodesPerSpan(DriveLimits limits) => (int)Math.Ceiling((0.75e9 / limits.BandwidthHz / DrivePair.NodeNs) - 1e-9);

    /// <summary>How strong and how fast any drives within these limits can be.</summary>
    public static DriveScales BoundsOf(DeviceModel model, DriveLimits limits)
    {
        double spansPerSecond = 1e9 / (NodesPerSpan(limits) * DrivePair.NodeNs);
        return new DriveScales(RabiLimitPerNs(model, limits) * 1e9, limits.Displacement, spansPerSecond, spansPerSecond);
    }

    public static Span<Complex> RabiOf(Span<double> variables) => MemoryMarshal.Cast<double, Complex>(variables[..(variables.Length / 2)]);

    public static Span<Complex> DisplacementOf(Span<double> variables) =>
        MemoryMarshal.Cast<double, Complex>(variables[(variables.Length / 2)..]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(ReadOnlySpan<double> variables)
    {
        ReadOnlySpan<Complex> all = MemoryMarshal.Cast<double, Complex>(variables);
        ReadOnlySpan<Complex> rabi = all[..Layout.Coefficients], displacement = all[Layout.Coefficients..];
        double radians = 0;
        for (int node = 0; node < _basis.Length; node++)
        {
            ref Basis basis = ref _basis[node];
            _displacement[node] = basis.Value.Sum(displacement, basis.First) * _displacementLimit;
            Drives.Push[node] = basis.Derivative.Sum(displacement, basis.First) * (_displacementLimit / SpanNs);
            double turn = _splitting.At(_displacement[node].MagnitudeSquared()) * DrivePair.NodeNs * 1e-9;
            (double sin, double cos) = Math.SinCos(radians + (turn / 2));
            (_frame[node], radians) = (new Complex(cos, sin), radians + turn);
            Drives.Rabi[node] = basis.Value.Sum(rabi, basis.First) * _frame[node] * _rabiLimit;
        }
    }

    /// <summary>
    /// The chain rule, from the gradient of a score by <see cref="Drives"/> to that of penalty − score by the variables. The penalty is
    /// <paramref name="stiffness"/> times the squared excess over each limit, summed over the spans.
    /// </summary>
    /// <returns>The penalty.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToLossGradient(DriveNodes byDrives, double stiffness, Span<double> byVariable)
    {
        byVariable.Clear();
        Span<Complex> byRabi = RabiOf(byVariable), byDisplacement = DisplacementOf(byVariable);
        (double penalty, double byRadians) = (0, 0);
        Complex Pull(Complex value, double limit)
        {
            double perSquare = 1 / (Margin * Margin * limit * limit);
            double excess = Math.Max((value.MagnitudeSquared() * perSquare) - 1, 0);
            penalty += stiffness / _nodesPerSpan * excess * excess;
            return value * (4 * stiffness / _nodesPerSpan * excess * perSquare);
        }

        for (int node = _basis.Length - 1; node >= 0; node--)
        {
            ref Basis basis = ref _basis[node];
            Complex rabi = Drives.Rabi[node], displacement = _displacement[node];
            Complex ofRabi = Pull(rabi, _rabiLimit) - byDrives.Rabi[node];
            basis.Value.Spread(ofRabi * Complex.Conjugate(_frame[node]) * _rabiLimit, byRabi, basis.First);
            double ownRadians = (ofRabi.Imaginary * rabi.Real) - (ofRabi.Real * rabi.Imaginary);
            double photons = displacement.MagnitudeSquared();
            double turnPerPhoton = (_splitting.CoherentRadiansPerSecond(photons) - _splitting.Kerr) * DrivePair.NodeNs * 1e-9;
            Complex ofDisplacement =
                Pull(displacement, _displacementLimit) + (displacement * (2 * turnPerPhoton * (byRadians + (ownRadians / 2))));
            byRadians += ownRadians;
            basis.Value.Spread(ofDisplacement * _displacementLimit, byDisplacement, basis.First);
            basis.Derivative.Spread(
                (Pull(Drives.Push[node], _pushLimit) - byDrives.Push[node]) * (_displacementLimit / SpanNs), byDisplacement, basis.First);
        }

        return penalty;
    }

    /// <summary>
    /// The largest share of its limit that the qubit's drive reaches, and that the oscillator's or its displacement does.
    /// </summary>
    public (double Qubit, double Oscillator) PeakShares() => (
        Drives.Rabi.Max(rabi => rabi.Magnitude) / _rabiLimit,
        Math.Max(Drives.Push.Max(push => push.Magnitude) / _pushLimit, FarthestDisplacement() / _displacementLimit));

    public ShapedDrives ToDrives() => new(
        new DrivePair([.. Drives.Rabi[..NodesBefore]], [.. Drives.Push[..NodesBefore]]),
        new DrivePair([.. Drives.Rabi[NodesBefore..]], [.. Drives.Push[NodesBefore..]]),
        Limits);

    private static double RabiLimitPerNs(DeviceModel model, DriveLimits limits)
    {
        double fullScale = model.FullScaleRabiRadiansPerSecond * model.QubitMixer.ReachableAmplitude;
        return 1e-9 * Math.Min(limits.RabiOverPiPulse * Math.PI / DeviceModel.ReferenceAreaSeconds, limits.PushOverFullScale * fullScale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    /// <summary>It is a parabola between two nodes, so it is looked at after each of the six samples there.</summary>
    private double FarthestDisplacement() => (
        from node in Enumerable.Range(0, _basis.Length - 1)
        from sample in Enumerable.Range(0, 6)
        let share = sample / 6.0
        let meanPush = Drives.Push[node] + ((Drives.Push[node + 1] - Drives.Push[node]) * (share / 2))
        select (_displacement[node] + (meanPush * (share * DrivePair.NodeNs))).Magnitude).Max();

    private IEnumerable<Basis> BasisOf(int spans, int firstCoefficient) => Enumerable.Range(0, (spans * _nodesPerSpan) + 1).Select(node =>
    {
        (int span, double x) = (node / _nodesPerSpan, (double)(node % _nodesPerSpan) / _nodesPerSpan);

        // The splines that begin two spans back, one span back and in this span, where the half has them.
        Weights Used(double oldest, double middle, double newest)
        {
            double If(int spline, double weight) => spline >= 0 && spline < spans - 2 ? weight : 0;
            return new Weights(If(span - 2, oldest), If(span - 1, middle), If(span, newest));
        }

        return new Basis(
            firstCoefficient + span - 2, Used((1 - x) * (1 - x) / 2, 0.5 + (x * (1 - x)), x * x / 2), Used(x - 1, 1 - (2 * x), x));
    });

    /// <summary>The three splines at a node, and their derivatives by the time in spans.</summary>
    private readonly record struct Basis(int First, Weights Value, Weights Derivative);

    /// <summary>A spline that does not exist has the weight 0, and is not looked up.</summary>
    private readonly record struct Weights(double Oldest, double Middle, double Newest)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Complex Sum(ReadOnlySpan<Complex> coefficients, int first) =>
            (Oldest == 0 ? 0 : coefficients[first] * Oldest)
            + (Middle == 0 ? 0 : coefficients[first + 1] * Middle)
            + (Newest == 0 ? 0 : coefficients[first + 2] * Newest);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Spread(Complex value, Span<Complex> coefficients, int first)
        {
            ReadOnlySpan<double> weights = [Oldest, Middle, Newest];
            for (int spline = 0; spline < weights.Length; spline++)
            {
                if (weights[spline] != 0)
                {
                    coefficients[first + spline] += value * weights[spline];
                }
            }
        }
    }
}
