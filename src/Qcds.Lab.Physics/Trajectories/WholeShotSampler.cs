using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.General;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>Takes up to sixteen states through a shot, its readout and its wait, by quantum trajectories. One for each thread.</summary>
/// <param name="resolution">Null for that of the simulator's shots.</param>
public sealed class WholeShotSampler(Resolution? resolution = null)
{
    /// <summary>Within this of zero a frame saves few levels, and the solver can leave it in a few steps.</summary>
    private const double SmallDisplacement = 2;

    /// <summary>A state that needs more than this around its mean displacement would soon outgrow the solver's levels.</summary>
    private const int WidestLevels = 128;

    private readonly StateVectors _workspace = new(ShotSampler.EmptyPopulation, resolution ?? Resolution.Medium);

    /// <param name="states">Those at the shot's first sample. They are replaced by those at the next shot's.</param>
    /// <param name="excited">Receives the qubit's state at the trigger, for each of them.</param>
    public void Play(WholeShot shot, LabState[] states, Decoherence rates, SeededRandom random, Span<bool> excited) =>
        Play(shot, shot.Bursts.Count, waitsAtEnd: true, states, rates, random, excited);

    /// <summary>The same for a shot whose last state is not needed. <paramref name="states"/> is then of no further use.</summary>
    public void PlayToReadout(WholeShot shot, LabState[] states, Decoherence rates, SeededRandom random, Span<bool> excited) =>
        Play(shot, shot.BurstsBeforeTrigger, waitsAtEnd: false, states, rates, random, excited);

    /// <summary>⟨a⟩ where a shot from rest has played its last waveform, and the mean photon number around that.</summary>
    internal (Complex Displacement, double Photons) Leftover(WholeShot shot, Decoherence rates, SeededRandom random)
    {
        // The qubit is not read: the mean over its outcomes is the same, and has less noise.
        LabState[] states = [.. Enumerable.Range(0, ShotSampler.ShotsPerDraw).Select(_ => LabState.AtRest(rates, random))];
        Play(shot, shot.Bursts.Count, waitsAtEnd: false, states, rates, random, excited: []);
        states = [.. states.Select((_, lane) => AroundFrame(lane))];
        Complex mean = states.Aggregate(Complex.Zero, (sum, state) => sum + state.Displacement) / states.Length;
        return (
            (_workspace.Frame + mean) * Complex.FromPolarCoordinates(1, shot.LastFrameRadians),
            states.Average(state => state.Photons) - Math.Pow(mean.Magnitude, 2));
    }

    private void Play(
        WholeShot shot, int bursts, bool waitsAtEnd, LabState[] states, Decoherence rates, SeededRandom random, Span<bool> excited)
    {
        double[] detunings = new double[ShotSampler.ShotsPerDraw];
        ShotSampler.DrawDetunings(detunings, rates, random);
        FockTrajectories lanes = new(_workspace, detunings, random);
        for (int index = 0; index < bursts; index++)
        {
            if (index != shot.BurstsBeforeTrigger)
            {
                Load(states);
            }

            // The lanes share a frame, so only a state that is alone can take it along.
            List<Interval> intervals = shot.Bursts[index].Intervals;
            foreach (List<Interval> part in states.Length > 1 ? [intervals] : intervals.Select(each => (List<Interval>)[each]))
            {
                ShotSampler.Run(lanes, states.Length, part, rates, random);
                if (states.Length == 1 && _workspace.Levels > 1.5 * WidestLevels)
                {
                    Unload(states);
                    states[0] = Narrowed(states[0], random);
                    Load(states);
                }
            }

            if (shot.Bursts[index].Wait is not { } wait)
            {
                for (int lane = 0; lane < excited.Length; lane++)
                {
                    excited[lane] = random.NextDouble() < lanes.ExcitedProbability(lane);
                    lanes.Project(lane, excited[lane]);
                }
            }
            else if (waitsAtEnd || index < bursts - 1)
            {
                Unload(states);
                for (int lane = 0; lane < states.Length; lane++)
                {
                    states[lane] = Narrowed(wait.Apply(states[lane], shot.Hamiltonian.Levels, rates, detunings[lane], random), random);
                }
            }
        }
    }

    private static LabState Narrowed(LabState state, SeededRandom random) =>
        state.End > WidestLevels && state.Displaced(-state.Displacement, WidestLevels) is null ? state.Collapsed(random) : state;

    private LabState AroundFrame(int lane)
    {
        (Complex[] g, Complex[] e) = _workspace.AmplitudesIn(lane);
        return new LabState(0, g, e);
    }

    /// <summary>The lanes share one frame, which lies at their mean displacement unless they are spread around zero.</summary>
    private void Load(LabState[] states)
    {
        const int FewLevels = 24;
        Complex frame = 0;
        if (states.Any(state => state.End > FewLevels))
        {
            Complex[] displacements = Array.ConvertAll(states, state => state.Displacement);
            Complex mean = displacements.Aggregate(Complex.Add) / states.Length;
            bool isCloser = displacements.Max(each => (each - mean).Magnitude) + SmallDisplacement < displacements.Max(Complex.Abs);
            frame = isCloser ? mean : 0;
        }

        _workspace.Load(frame, frame == 0 ? states : Array.ConvertAll(states, state => Around(state, frame)));
    }

    private static LabState Around(LabState state, Complex frame)
    {
        for (int levels = JointState.MaxLevels / 16; levels <= JointState.MaxLevels; levels *= 2)
        {
            if (state.Displaced(-frame, levels) is { } around)
            {
                return around;
            }
        }

        throw JointState.TooManyLevels();
    }

    private void Unload(LabState[] states)
    {
        if (_workspace.Frame.Magnitude < SmallDisplacement)
        {
            _workspace.LeaveFrame();
        }

        for (int lane = 0; lane < states.Length; lane++)
        {
            LabState around = AroundFrame(lane);
            states[lane] = _workspace.Frame == 0 ? around : around.Displaced(_workspace.Frame)!;
        }
    }
}
