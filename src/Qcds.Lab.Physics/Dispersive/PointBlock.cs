using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>Sixteen points, each on its lane's device and with its phase space turned so that its α is real.</summary>
public sealed class PointBlock
{
    public PointBlock(WeightedPoint[] points, IReadOnlyList<DeviceResponse> devices, Func<Vector512<float>, ReducedPulseTable> tabulate)
    {
        Points = points;
        double AlphaOf(int lane) => points[lane].Alpha.Magnitude * devices[lane].SensingGain;
        Complex TurnOf(int lane) => Complex.FromPolarCoordinates(1, -points[lane].Alpha.Phase);
        (Alpha, Turn) = (Gather(AlphaOf), Gather(TurnOf));
        Score = new BlockScore(points);
        SensingPhase = Gather(lane =>
            Complex.FromPolarCoordinates(1, devices[lane].SensingPhasePerAlphaSquared * Math.Pow(points[lane].Alpha.Magnitude, 2)));
        HalfEcd = new FreeEvolutionLanes([.. devices.Select(device => device.HalfEcd)], AlphaOf, TurnOf);
        Idle = new FreeEvolutionLanes([.. devices.Select(device => device.Idle)], AlphaOf, TurnOf);
        Pulses = tabulate(Alpha);
    }

    public IReadOnlyList<WeightedPoint> Points { get; }

    /// <summary>|α| as the device feels it.</summary>
    public Vector512<float> Alpha { get; }

    public BlockScore Score { get; }

    public FreeEvolutionLanes HalfEcd { get; }

    public FreeEvolutionLanes Idle { get; }

    public ReducedPulseTable Pulses { get; }

    private ComplexLanes Turn { get; }

    private ComplexLanes SensingPhase { get; }

    /// <summary>
    /// Adds the sensed state to <paramref name="to"/>, or with <paramref name="adjoint"/> takes a state back through sensing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSensed(ReadOnlySpan<Level> from, Span<Level> to, bool adjoint)
    {
        ComplexLanes turn = adjoint ? Turn.Conjugate() : Turn;
        ComplexLanes onG = adjoint ? SensingPhase.Conjugate() : SensingPhase;
        ComplexLanes onE = onG.Conjugate();
        for (int n = 0; n < from.Length; n++)
        {
            to[n].G = to[n].G.Plus(from[n].G, onG);
            to[n].E = to[n].E.Plus(from[n].E, onE);
            onG *= turn;
            onE *= turn;
        }
    }
}

/// <summary>A <see cref="FreeEvolution"/> with each lane's α put in, which leaves functions of β.</summary>
public sealed class FreeEvolutionLanes(FreeEvolution[] lanes, Func<int, double> alpha, Func<int, Complex> turn)
{
    private readonly ComplexLanes _perBeta = Gather(lane => lanes[lane].PerBeta * turn(lane));
    private readonly ComplexLanes _ofAlpha = Gather(lane => lanes[lane].PerAlpha * alpha(lane));
    private readonly Vector512<float> _phase = Gather(lane => lanes[lane].Phase);
    private readonly Vector512<float> _phaseOfAlpha = Gather(lane => lanes[lane].PhasePerAlphaSquared * alpha(lane) * alpha(lane));
    private readonly Vector512<float> _phasePerBetaSquared = Gather(lane => lanes[lane].PhasePerBetaSquared);
    private readonly ComplexLanes _phasePerBeta = Gather(lane => lanes[lane].PhasePerBetaAlpha * turn(lane) * alpha(lane));

    /// <summary>γ, and exp(iΦ).</summary>
    [MethodImpl(Inline)]
    public void Solve(in ScheduleStep step, out ComplexLanes gamma, out ComplexLanes phase)
    {
        (Vector512<float> re, Vector512<float> im) = (Vector512.Create(step.BetaRe), Vector512.Create(step.BetaIm));
        Vector512<float> left = Vector512.Create(step.AlphaLeft);
        gamma = (_ofAlpha * left).Plus(_perBeta, new ComplexLanes(re, im));
        Vector512<float> withAlpha = Fma(_phaseOfAlpha, left, Fma(-_phasePerBeta.Im, im, _phasePerBeta.Re * re));
        Vector512<float> without = Fma(_phasePerBetaSquared, Fma(re, re, im * im), _phase + Vector512.Create(step.AxisPhase));
        phase = Phasor(Fma(withAlpha, left, without));
    }

    /// <summary>The chain rule from γ and Φ to β. The derivative by a complex number holds those by its two parts.</summary>
    [MethodImpl(Inline)]
    public ComplexLanes DerivativeByBeta(in ScheduleStep step, ComplexLanes byGamma, Vector512<float> byPhase)
    {
        ComplexLanes beta = new(Vector512.Create(step.BetaRe), Vector512.Create(step.BetaIm));
        return Overlap(_perBeta, byGamma)
            .Plus(_phasePerBeta.Conjugate(), byPhase * step.AlphaLeft)
            .Plus(beta, byPhase * _phasePerBetaSquared * 2);
    }
}
