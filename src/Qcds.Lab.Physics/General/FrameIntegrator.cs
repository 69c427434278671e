using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Fock;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.General;

/// <summary>The classical part of sixteen states: each is exp(−iθ a†a) D(c) exp(−iφσz/2) applied to a few Fock levels.</summary>
internal struct ClassicalState
{
    /// <summary>c.</summary>
    public ComplexLanes Frame;

    /// <summary>exp(+iθ), which turns the drive into the frame.</summary>
    public ComplexLanes Rotation;

    /// <summary>φ. It commutes with the kicks, so it is gathered until the qubit is next driven.</summary>
    public Vector512<float> QubitPhase;

    public static ClassicalState At(ComplexLanes frame) => new() { Frame = frame, Rotation = ComplexLanes.All(1) };
}

/// <summary>
/// The qubit's turn [[A, −B*], [B, A*]] since the last kick, and then exp(−i (Angle σz X + κ X²)), with X = n + c* a + c a†.
/// </summary>
internal struct Kick
{
    public ComplexLanes A;
    public ComplexLanes B;

    /// <summary>c: the mean of the frame over the time that the kick stands for, weighted as the angle is.</summary>
    public ComplexLanes Frame;

    public ComplexLanes FrameAtKick;
    public Vector512<float> Angle;
}

/// <summary>What the way back needs to know of a boundary between substeps.</summary>
internal struct BoundaryRecord
{
    public ComplexLanes Frame;

    /// <summary>exp(+iθ) in the substep that follows.</summary>
    public ComplexLanes Rotation;

    /// <summary>exp(+iφ/2), if the qubit is driven in that substep.</summary>
    public ComplexLanes HalfPhase;

    /// <summary>The gradient of the score by φ, which the way back fills in.</summary>
    public Vector512<float> ByPhase;
}

/// <summary>
/// The energies expanded around s = |c|² photons, in rad/ns. With a†a = s + X, H is (Δ/2) σz + ω X + λ σz X + κ X² exactly, where κ is
/// the Kerr coefficient of the qubit's state. This is the one place where the general solver reads the model's terms.
/// </summary>
internal readonly struct Expansion(EnergyLevels levels)
{
    private const double PerNs = 1e-9;

    public readonly float KerrOnG = (float)(levels.OnG.Kerr * PerNs);
    public readonly float KerrOnE = (float)(levels.OnE.Kerr * PerNs);

    /// <summary>dλ/ds and dω/ds.</summary>
    public readonly float CouplingPerPhoton = (float)(levels.Splitting.Kerr * PerNs);
    public readonly float TurningPerPhoton = (float)(2 * levels.Mean.Kerr * PerNs);

    /// <summary>λ and ω in an empty oscillator.</summary>
    public readonly float EmptyCoupling = (float)((levels.Splitting.PerPhoton - levels.Splitting.Kerr) / 2 * PerNs);
    public readonly float EmptyTurning = (float)((levels.Mean.PerPhoton - levels.Mean.Kerr) * PerNs);

    /// <summary>λ, which is half of dΔ/ds.</summary>
    [MethodImpl(Inline)]
    public Vector512<float> Coupling(Vector512<float> photons) =>
        Fma(photons, Vector512.Create(CouplingPerPhoton), Vector512.Create(EmptyCoupling));

    /// <summary>Δ, divided by s.</summary>
    [MethodImpl(Inline)]
    public Vector512<float> SplittingPerPhoton(Vector512<float> coupling) => coupling + Vector512.Create(EmptyCoupling);

    /// <summary>ω, which the frame's rotation absorbs.</summary>
    [MethodImpl(Inline)]
    public Vector512<float> Turning(Vector512<float> photons) =>
        Fma(photons, Vector512.Create(TurningPerPhoton), Vector512.Create(EmptyTurning));
}

/// <summary>
/// Takes the classical part of sixteen states through a timeline, substep by substep, and gathers what is left of H into kicks.
/// The cost does not depend on the cutoff. docs/solver.md has the derivation.
/// </summary>
internal static class FrameIntegrator
{
    /// <param name="alpha">What each lane senses.</param>
    /// <param name="detuningRadiansPerNs">δ in a further term (δ/2) σz.</param>
    /// <param name="records">One for each boundary of each slice; empty if there is no way back.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(
        Timeline timeline,
        ref ClassicalState state,
        in ComplexLanes alpha,
        in Vector512<float> detuningRadiansPerNs,
        Span<Kick> kicks,
        Span<BoundaryRecord> records = default)
    {
        Expansion terms = new(timeline.Hamiltonian.Levels);
        ReadOnlySpan<Substep> substeps = timeline.Substeps;
        ComplexLanes frame = state.Frame, rotation = state.Rotation;
        Vector512<float> phase = state.QubitPhase;
        (kicks[0].Angle, kicks[0].Frame, kicks[0].FrameAtKick) = (default, default, frame);
        int next = 0, recorded = 0;
        for (int number = 0; number < timeline.Slices.Length; number++)
        {
            Slice slice = timeline.Slices[number];
            ReadOnlySpan<BoundaryWeights> weights = Timeline.WeightsOf(slice);
            (float ns, float loss) = ((float)(slice.SubstepSeconds * 1e9), timeline.FrameLoss(slice));
            Span<Kick> own = kicks.Slice(2 * number, 3);
            ComplexLanes a = new(Vector512<float>.One, default), b = default, first = default, middle = default, last = default;
            Vector512<float> firstAngle = default, middleAngle = default, lastAngle = default;
            for (int boundary = 0; boundary < weights.Length; boundary++, recorded++)
            {
                ref readonly BoundaryWeights weight = ref weights[boundary];
                Vector512<float> photons = frame.SquaredMagnitude, span = Vector512.Create(weight.Whole * ns);
                Vector512<float> coupling = terms.Coupling(photons);
                phase = Fma(Fma(photons, terms.SplittingPerPhoton(coupling), detuningRadiansPerNs), span, phase);
                rotation = Turned(rotation, terms.Turning(photons) * span);

                ComplexLanes moment = frame * coupling;
                Vector512<float> share = Vector512.Create(weight.First);
                firstAngle = Fma(coupling, share, firstAngle);
                first = first.Plus(moment, share);
                share = Vector512.Create(weight.Middle);
                middleAngle = Fma(coupling, share, middleAngle);
                middle = middle.Plus(moment, share);
                share = Vector512.Create(weight.Last);
                lastAngle = Fma(coupling, share, lastAngle);
                last = last.Plus(moment, share);
                if (!records.IsEmpty)
                {
                    records[recorded].Frame = frame;
                    records[recorded].Rotation = rotation;
                }

                if (boundary == slice.SubstepsPerKick || boundary == slice.Substeps)
                {
                    ref Kick kick = ref own[boundary == slice.Substeps ? 2 : 1];
                    kick.A = a;
                    kick.B = b;
                    kick.FrameAtKick = frame;
                    a = new ComplexLanes(Vector512<float>.One, default);
                    b = default;
                    if (boundary == slice.Substeps)
                    {
                        continue;
                    }
                }

                ref readonly Substep substep = ref substeps[next++];
                ComplexLanes push = All(substep.PushRe, substep.PushIm).Plus(alpha, Vector512.Create(substep.Sensing));
                frame = frame.Plus((rotation * push).Plus(frame, Vector512.Create(-loss)));
                if (substep.Turns)
                {
                    ComplexLanes half = Phasor(phase * 0.5f);
                    ComplexLanes onG = Overlap(half, a), onE = half * b;
                    ComplexLanes turnA = All(substep.ARe, substep.AIm), turnB = All(substep.BRe, substep.BIm);
                    a = (turnA * onG).MinusOverlap(turnB, onE);
                    b = (turnB * onG).PlusOverlap(turnA, onE);
                    phase = default;
                    if (!records.IsEmpty)
                    {
                        records[recorded].HalfPhase = half;
                    }
                }
            }

            Vector512<float> step = Vector512.Create(ns);
            own[0].Angle = Fma(firstAngle, step, own[0].Angle);
            own[0].Frame = own[0].Frame.Plus(first, step);
            own[1].Angle = middleAngle * step;
            own[1].Frame = middle * step;
            own[2].Angle = lastAngle * step;
            own[2].Frame = last * step;
        }

        state.Frame = frame;
        state.Rotation = rotation;
        state.QubitPhase = phase;
        for (int index = 0; index < timeline.Kicks.Length; index++)
        {
            // So far Frame holds the moment ∫λc, from which the weighted mean follows.
            ref Kick kick = ref kicks[index];
            kick.Frame =
                kick.FrameAtKick.Plus(kick.Frame.Plus(kick.FrameAtKick, -kick.Angle), Reciprocal(kick.Angle, terms, timeline.Kicks[index]));
        }
    }

    /// <summary>
    /// 1 / angle, but for angles under 1% of the usual one. A χ′ of the other sign can take λ through zero, where a weighted mean has no
    /// meaning and the frame at the kick's own time serves.
    /// </summary>
    [MethodImpl(Inline)]
    public static Vector512<float> Reciprocal(Vector512<float> angle, in Expansion terms, KickTime time)
    {
        float smallest = 0.01f * time.Ns * (MathF.Abs(terms.EmptyCoupling) + MathF.Abs(terms.CouplingPerPhoton));
        return angle / Fma(angle, angle, Vector512.Create(smallest * smallest));
    }

    /// <summary>Adds the change rather than multiplying by exp(i · radians), whose real part would round to 1.</summary>
    [MethodImpl(Inline)]
    private static ComplexLanes Turned(ComplexLanes rotation, Vector512<float> radians)
    {
        Vector512<float> square = radians * radians;
        return rotation.Plus(rotation * new ComplexLanes(square * -0.5f, Fma(square * (-1f / 6), radians, radians)));
    }
}
