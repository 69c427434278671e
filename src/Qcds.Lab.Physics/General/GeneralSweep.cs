using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.General;

/// <summary>The gradient of the score by the drives of one substep, summed over the lanes.</summary>
internal struct SubstepGradient
{
    /// <summary>By a small further turn of the qubit about each axis, just after the substep.</summary>
    public Vector3 Torque;

    public Vector2 ByPush;
}

/// <summary>The gradient of the score by the classical state's c and θ. That by a complex number holds those by its two parts.</summary>
internal struct ClassicalGradient
{
    public ComplexLanes ByFrame;
    public Vector512<float> ByRotation;
}

/// <summary>
/// One thread's workspace for taking sixteen states through a timeline and back. The way forward keeps every state; on the way back the
/// adjoint state meets each of them, and then the gradient goes back through the frame. docs/solver.md derives each formula.
/// </summary>
internal sealed class GeneralSweep
{
    /// <summary>The top level's population changes little from kick to kick.</summary>
    private const int KicksPerLookAtTop = 4;

    private readonly Timeline _timeline;
    private readonly int _stride;
    private readonly float _tolerance;
    private readonly KickOperator _operator;
    private readonly AlignedBuffer<Level> _states;
    private readonly AlignedBuffer<Kick> _kicks;
    private readonly AlignedBuffer<KickGradient> _byKick;
    private readonly AlignedBuffer<BoundaryRecord> _records;
    private readonly int _kickCount;

    /// <param name="timeline">Its drives may change between sweeps, but not its slices.</param>
    public GeneralSweep(Timeline timeline, int levels, float seriesTolerance)
    {
        (_timeline, _stride, _tolerance, _kickCount) = (timeline, levels + 1, seriesTolerance, timeline.Kicks.Length);
        _operator = new KickOperator(levels);
        _states = new AlignedBuffer<Level>((_kickCount + 3) * _stride);
        (_kicks, _byKick) = (new AlignedBuffer<Kick>(_kickCount), new AlignedBuffer<KickGradient>(_kickCount));
        _records = new AlignedBuffer<BoundaryRecord>(timeline.Substeps.Length + timeline.Slices.Length);
    }

    /// <summary>To be filled before <see cref="Forward"/>.</summary>
    public Span<Level> Start => State(0);

    public Span<Level> End => State(_kickCount);

    /// <summary>To be filled before <see cref="Backward"/> with half the gradient of the score by <see cref="End"/>.</summary>
    public Span<Level> Adjoint => State(_kickCount + 1);

    /// <returns>The most that the top level held on the way. The cutoff reflects, so this stands for its error.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<float> Forward(ref ClassicalState classical, in ComplexLanes alpha, in Vector512<float> detuningRadiansPerNs)
    {
        Span<Kick> kicks = _kicks.Span;
        FrameIntegrator.Run(_timeline, ref classical, alpha, detuningRadiansPerNs, kicks, _records.Span);
        Expansion terms = new(_timeline.Hamiltonian.Levels);
        ReadOnlySpan<KickTime> times = _timeline.Kicks;
        Vector512<float> atTop = default;
        for (int index = 0; index < times.Length; index++)
        {
            Span<Level> after = State(index + 1);
            _operator.Apply(State(index), after, kicks[index], times[index], terms, _tolerance);
            if (index % KicksPerLookAtTop == 0)
            {
                atTop = Vector512.MaxNative(atTop, after[^2].G.SquaredMagnitude + after[^2].E.SquaredMagnitude);
            }
        }

        return atTop;
    }

    /// <summary>Adds to <paramref name="gradients"/> those of the states that last went forward.</summary>
    /// <param name="turns">For each substep, its turn of the qubit's Bloch vector.</param>
    /// <param name="classical">Goes from the end to the start.</param>
    /// <returns>The adjoint state at the start.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Level> Backward(
        ReadOnlySpan<Matrix4x4> turns, ref ClassicalGradient classical, in ComplexLanes alpha, Span<SubstepGradient> gradients)
    {
        Expansion terms = new(_timeline.Hamiltonian.Levels);
        ReadOnlySpan<KickTime> times = _timeline.Kicks;
        ReadOnlySpan<Kick> kicks = _kicks.Span;
        Span<Level> after = Adjoint;
        Span<Level> before = State(_kickCount + 2);
        TorqueOf(End, after, out Torque torque);
        int firstSubstep = _timeline.Substeps.Length;
        for (int index = times.Length - 1; index >= 0; index--)
        {
            ref readonly Kick kick = ref kicks[index];
            ReadOnlySpan<Level> raised = _operator.Begin(after, before, kick, times[index], terms, _tolerance, -1);
            Differentiate(State(index + 1), after, raised, kick, times[index], terms, ref _byKick.Span[index]);
            _operator.Finish(before, kick);
            if (times[index].Turns)
            {
                KickOperator.Turn(before, before, kick, -1);
                TorqueOf(State(index), before, out torque);
            }

            if (index > 0)
            {
                int slice = (index - 1) / 2;
                int count = _timeline.Slices[slice].SubstepsPerKick;
                firstSubstep -= count;
                Span<BoundaryRecord> records = _records.Span.Slice(firstSubstep + slice, count + (index % 2 == 0 ? 1 : 0));
                Carry(torque, _timeline.Substeps.Slice(firstSubstep, count), turns[firstSubstep..], records, gradients[firstSubstep..]);
            }

            Span<Level> spare = after;
            after = before;
            before = spare;
        }

        BackThroughFrame(ref classical, alpha, terms, gradients);
        return after;
    }

    /// <summary>Im ⟨adjoint|σ|state⟩ for the three Pauli matrices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TorqueOf(ReadOnlySpan<Level> state, ReadOnlySpan<Level> adjoint, out Torque torque)
    {
        ComplexLanes lowering = default, raising = default;
        Vector512<float> onG = default, onE = default;
        adjoint = adjoint[..state.Length];
        for (int n = 0; n < state.Length - 1; n++)
        {
            ComplexLanes g = state[n].G, e = state[n].E, adjointG = adjoint[n].G, adjointE = adjoint[n].E;
            lowering = lowering.PlusOverlap(adjointG, e);
            raising = raising.PlusOverlap(adjointE, g);
            onG = Fma(-adjointG.Im, g.Re, Fma(adjointG.Re, g.Im, onG));
            onE = Fma(-adjointE.Im, e.Re, Fma(adjointE.Re, e.Im, onE));
        }

        torque.Across = new ComplexLanes(lowering.Im + raising.Im, raising.Re - lowering.Re);
        torque.Along = onG - onE;
    }

    /// <summary>The torque turns as a Bloch vector does, so one overlap of the states serves all substeps up to the next kick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Carry(
        in Torque torque, ReadOnlySpan<Substep> substeps, ReadOnlySpan<Matrix4x4> turns, Span<BoundaryRecord> records,
        Span<SubstepGradient> gradients)
    {
        ComplexLanes across = torque.Across;
        Vector512<float> along = torque.Along;
        for (int step = 0; step < records.Length; step++)
        {
            records[step].ByPhase = along;
            if (step < substeps.Length && substeps[step].Turns)
            {
                ComplexLanes half = records[step].HalfPhase;
                ComplexLanes phased = across * (half * half);
                ref readonly Matrix4x4 turn = ref turns[step];
                across = new ComplexLanes(
                    Fma(phased.Re, Vector512.Create(turn.M11), Fma(phased.Im, Vector512.Create(turn.M21), along * turn.M31)),
                    Fma(phased.Re, Vector512.Create(turn.M12), Fma(phased.Im, Vector512.Create(turn.M22), along * turn.M32)));
                along = Fma(phased.Re, Vector512.Create(turn.M13), Fma(phased.Im, Vector512.Create(turn.M23), along * turn.M33));
                gradients[step].Torque += new Vector3(Vector512.Sum(across.Re), Vector512.Sum(across.Im), Vector512.Sum(along));
            }
        }
    }

    /// <summary>The gradient by a kick's angle and moment, from the state and the adjoint just after it.</summary>
    /// <param name="raised">X applied to the adjoint.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Differentiate(
        ReadOnlySpan<Level> state,
        ReadOnlySpan<Level> adjoint,
        ReadOnlySpan<Level> raised,
        in Kick kick,
        KickTime time,
        in Expansion terms,
        ref KickGradient gradient)
    {
        (float kerrOnG, float kerrOnE) = (terms.KerrOnG * time.Ns, terms.KerrOnE * time.Ns);
        Overlaps<OnG>(
            state, adjoint, raised, kick.Angle, kerrOnG, out ComplexLanes ladderG, out Vector512<float> xG, out Vector512<float> oneG);
        Overlaps<OnE>(
            state, adjoint, raised, -kick.Angle, kerrOnE, out ComplexLanes ladderE, out Vector512<float> xE, out Vector512<float> oneE);

        // X does not commute with its own change, but the commutator is a number; these are the two terms that it leaves.
        Vector512<float> commutator = (8 * kick.Angle * ((xG * kerrOnG) - (xE * kerrOnE))) - (4 * ((oneG * kerrOnG) + (oneE * kerrOnE)));
        ComplexLanes byFrame =
            default(ComplexLanes).PlusImaginary(ladderG.Plus(ladderE), Vector512.Create(2f)).PlusImaginary(kick.Frame, commutator);
        Vector512<float> reciprocal = FrameIntegrator.Reciprocal(kick.Angle, terms, time);
        ComplexLanes byMoment = byFrame * reciprocal;
        gradient.ByMoment = byMoment;
        gradient.ByAngle = (2 * (xG - xE)) - Fma(byMoment.Re, kick.Frame.Re, byMoment.Im * kick.Frame.Im);
        gradient.ByFrameAtKick = byFrame.Plus(byMoment, -kick.Angle);
    }

    /// <summary>
    /// On one branch, with ν = (angle + 2κX) adjoint: ⟨ν|a†|state⟩* − ⟨ν|a|state⟩, Im ⟨adjoint|X|state⟩ and Re ⟨adjoint|state⟩.
    /// </summary>
    [MethodImpl(Inline)]
    private static void Overlaps<TBranch>(
        ReadOnlySpan<Level> state,
        ReadOnlySpan<Level> adjoint,
        ReadOnlySpan<Level> raised,
        Vector512<float> angle,
        float kerr,
        out ComplexLanes ladder,
        out Vector512<float> ofX,
        out Vector512<float> ofOne)
        where TBranch : IBranch
    {
        ReadOnlySpan<float> roots = LevelOperator.Roots.AsSpan(0, state.Length - 1);
        ComplexLanes sum = default, stateBelow = default, weighedBelow = default;
        Vector512<float> x = default, one = default, twiceKerr = Vector512.Create(2 * kerr);
        state = state[..roots.Length];
        adjoint = adjoint[..roots.Length];
        raised = raised[..roots.Length];
        for (int n = 0; n < roots.Length; n++)
        {
            ComplexLanes here = TBranch.Of(ref Unsafe.AsRef(in state[n]));
            ComplexLanes back = TBranch.Of(ref Unsafe.AsRef(in adjoint[n])), up = TBranch.Of(ref Unsafe.AsRef(in raised[n]));
            ComplexLanes weighed = (back * angle).Plus(up, twiceKerr);
            sum = sum.Plus(Overlap(stateBelow, weighed).MinusOverlap(weighedBelow, here), Vector512.Create(roots[n]));
            x += Fma(-up.Im, here.Re, up.Re * here.Im);
            one += Fma(back.Im, here.Im, back.Re * here.Re);
            stateBelow = here;
            weighedBelow = weighed;
        }

        ladder = sum;
        ofX = x;
        ofOne = one;
    }

    /// <summary><see cref="FrameIntegrator.Run"/> in reverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackThroughFrame(
        ref ClassicalGradient classical, in ComplexLanes alpha, in Expansion terms, Span<SubstepGradient> gradients)
    {
        ReadOnlySpan<Substep> substeps = _timeline.Substeps;
        ReadOnlySpan<BoundaryRecord> records = _records.Span;
        ReadOnlySpan<KickGradient> byKick = _byKick.Span;
        ComplexLanes byFrame = classical.ByFrame;
        Vector512<float> byRotation = classical.ByRotation;
        int next = substeps.Length, recorded = records.Length;
        for (int number = _timeline.Slices.Length - 1; number >= 0; number--)
        {
            Slice slice = _timeline.Slices[number];
            ReadOnlySpan<BoundaryWeights> weights = Timeline.WeightsOf(slice);
            (float ns, float loss) = ((float)(slice.SubstepSeconds * 1e9), _timeline.FrameLoss(slice));
            ReadOnlySpan<KickGradient> own = byKick.Slice(2 * number, 3);
            for (int boundary = weights.Length - 1; boundary >= 0; boundary--)
            {
                ref readonly BoundaryRecord record = ref records[--recorded];
                if (boundary < slice.Substeps)
                {
                    ref readonly Substep substep = ref substeps[--next];
                    ComplexLanes push = All(substep.PushRe, substep.PushIm).Plus(alpha, Vector512.Create(substep.Sensing));
                    ComplexLanes byPush = Overlap(record.Rotation, byFrame);
                    gradients[next].ByPush += new Vector2(Vector512.Sum(byPush.Re), Vector512.Sum(byPush.Im));
                    byRotation = Fma(-byPush.Re, push.Im, Fma(byPush.Im, push.Re, byRotation));
                    byFrame = byFrame.Plus(byFrame, Vector512.Create(-loss));
                }

                if (boundary == slice.Substeps || boundary == slice.SubstepsPerKick)
                {
                    byFrame = byFrame.Plus(own[boundary == slice.Substeps ? 2 : 1].ByFrameAtKick);
                }

                ref readonly BoundaryWeights weight = ref weights[boundary];
                Vector512<float> first = Vector512.Create(weight.First * ns);
                Vector512<float> middle = Vector512.Create(weight.Middle * ns), last = Vector512.Create(weight.Last * ns);
                ComplexLanes frame = record.Frame;
                ComplexLanes byMoment = (own[0].ByMoment * first).Plus(own[1].ByMoment, middle).Plus(own[2].ByMoment, last);
                Vector512<float> byCoupling = Fma(own[0].ByAngle, first, Fma(own[1].ByAngle, middle, own[2].ByAngle * last));
                byCoupling = Fma(byMoment.Re, frame.Re, Fma(byMoment.Im, frame.Im, byCoupling));
                Vector512<float> coupling = terms.Coupling(frame.SquaredMagnitude);
                Vector512<float> byPhotons = Fma(
                    Fma(record.ByPhase, coupling + coupling, byRotation * terms.TurningPerPhoton),
                    Vector512.Create(weight.Whole * ns),
                    byCoupling * terms.CouplingPerPhoton);
                byFrame = byFrame.Plus((byMoment * coupling).Plus(frame, byPhotons + byPhotons));
            }
        }

        classical.ByFrame = byFrame.Plus(byKick[0].ByFrameAtKick);
        classical.ByRotation = byRotation;
    }

    [MethodImpl(Inline)]
    private Span<Level> State(int index) => _states.Span.Slice(index * _stride, _stride);

    /// <summary>The components along x and y, and that along z.</summary>
    private struct Torque
    {
        public ComplexLanes Across;
        public Vector512<float> Along;
    }

    /// <summary>By ∫λ, by ∫λc, and by the frame at the kick's own time.</summary>
    private struct KickGradient
    {
        public Vector512<float> ByAngle;
        public ComplexLanes ByMoment;
        public ComplexLanes ByFrameAtKick;
    }
}
