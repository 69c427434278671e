using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Trajectories;

namespace Qcds.Lab.Physics.Fock;

/// <summary>
/// What the solver does to each of the lowest basis states in one interval, from one frame, kept as a banded matrix. Applying it is
/// about ten times faster than solving again, which pays for pulses that every shot plays, such as a reset's.
/// </summary>
internal sealed class Propagator : LevelOperator
{
    private const int Levels = 30;

    /// <summary>A frame that is this near to the table's counts as the same. It moves an outcome's probability by under 1e-4.</summary>
    private const double FrameTolerance = 1e-3;

    private const double NegligibleAmplitude = 3e-5;

    /// <summary>For each basis state, numbered 2n for g and 2n + 1 for e: the lowest level that it reaches, and what it becomes.</summary>
    private readonly (int Lowest, Element[] Elements)[] _columns = new (int, Element[])[2 * Levels];

    private Propagator(Interval interval, Complex frame, StateVectors solver)
    {
        StartFrame = frame;

        // The solver drops a phase that depends on its steps, so each batch of lanes is turned to agree with the first in |0, g⟩.
        Complex[]? reference = null;
        foreach (int[] states in Enumerable.Range(0, 2 * Levels).Chunk(ComplexLanes.Count - 1))
        {
            solver.Reset();
            solver.Load(frame, [LabState.Basis(0, false), .. states.Select(state => LabState.Basis(state / 2, state % 2 == 1))]);
            solver.Evolve(interval, 0, interval.LengthSamples);
            (Complex[] g, Complex[] e) = solver.AmplitudesIn(0);
            reference ??= [g[0], e[0]];
            Complex turn = Complex.FromPolarCoordinates(
                1, ((reference[0] * Complex.Conjugate(g[0])) + (reference[1] * Complex.Conjugate(e[0]))).Phase);
            foreach ((int place, int state) in states.Index())
            {
                (g, e) = solver.AmplitudesIn(place + 1);
                int[] reached = [.. Enumerable.Range(0, g.Length).Where(n => g[n].Magnitude + e[n].Magnitude > NegligibleAmplitude)];
                IEnumerable<Element> column = g.Zip(e, (onG, onE) => Element.Of(onG * turn, onE * turn));
                _columns[state] = (reached[0], [.. column.Take(reached[0]..(reached[^1] + 1))]);
                Spread = Math.Max(Spread, reached[^1] - (state / 2));
            }
        }

        EndFrame = solver.Frame;
    }

    public Complex StartFrame { get; }

    public Complex EndFrame { get; }

    /// <summary>By how many levels a state can rise.</summary>
    public int Spread { get; }

    /// <summary>The same intervals, each with its table, for a frame that is zero at the start of the first.</summary>
    /// <returns>Where the frame grows so far that no table can be made, the intervals as they were.</returns>
    public static List<Interval> Tabulate(List<Interval> intervals)
    {
        // 133 ns of drives spread a state over a few levels. A long wait beside a large displacement would spread it over hundreds.
        const double FarthestFrame = 30;
        StateVectors solver = new(1e-10f);
        List<Interval> tabulated = [];
        Complex frame = 0;
        foreach (Interval interval in intervals)
        {
            if (frame.Magnitude > FarthestFrame || (interval.LengthSamples > ShotDecoder.LongestInterval && frame.Magnitude > 1))
            {
                break;
            }

            tabulated.Add(interval.With(new Propagator(interval, frame, solver)));
            frame = tabulated[^1].Propagator!.EndFrame;
        }

        return [.. tabulated, .. intervals.Skip(tabulated.Count)];
    }

    public bool Holds(Complex frame, int levels) => levels <= Levels && (frame - StartFrame).Magnitude < FrameTolerance;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<Level> state, Span<Level> scratch)
    {
        Span<Level> from = scratch[..(state.Length - 1 - Spread)];
        state[..from.Length].CopyTo(from);
        state.Clear();
        for (int column = 0; column < 2 * from.Length; column++)
        {
            ComplexLanes amplitude = column % 2 == 0 ? from[column / 2].G : from[column / 2].E;
            (int lowest, Element[] elements) = _columns[column];
            Span<Level> to = state.Slice(lowest, elements.Length);
            for (int n = 0; n < to.Length; n++)
            {
                Element element = elements[n];
                to[n].G = to[n].G.Plus(amplitude, new ComplexLanes(Vector512.Create(element.GRe), Vector512.Create(element.GIm)));
                to[n].E = to[n].E.Plus(amplitude, new ComplexLanes(Vector512.Create(element.ERe), Vector512.Create(element.EIm)));
            }
        }
    }

    private readonly record struct Element(float GRe, float GIm, float ERe, float EIm)
    {
        public static Element Of(Complex g, Complex e) => new((float)g.Real, (float)g.Imaginary, (float)e.Real, (float)e.Imaginary);
    }
}
