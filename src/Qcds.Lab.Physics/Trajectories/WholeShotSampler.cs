using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.General;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>Takes up to sixteen states through a whole shot, its readout and its wait, by quantum trajectories. One for each thread.</summary>
public sealed class WholeShotSampler
{
    /// <summary>States whose mean displacement is below this are held without a frame.</summary>
    private const double SmallDisplacement = 1;

    private readonly StateVectors _workspace = new(ShotSampler.EmptyPopulation, Resolution.Medium);

    /// <param name="states">Those at the shot's first sample. They are replaced by those at the next shot's.</param>
    /// <param name="excited">Receives the qubit's state at the trigger, for each of them. If it is empty, the qubit is not read.</param>
    /// <param name="stopsAtReadout">Leaves out what follows, and <paramref name="states"/> is then of no further use.</param>
    public void Play(WholeShot shot, LabState[] states, Decoherence rates, SeededRandom random, Span<bool> excited, bool stopsAtReadout = false)
    {
        double[] detunings = new double[ShotSampler.ShotsPerDraw];
        ShotSampler.DrawDetunings(detunings, rates, random);
        FockTrajectories lanes = new(_workspace, detunings, random);
        bool isLoaded = false;
        foreach (WholeShot.Burst burst in stopsAtReadout ? shot.Bursts.Take(shot.BurstsBeforeTrigger) : shot.Bursts)
        {
            if (!isLoaded)
            {
                Load(states);
            }

            ShotSampler.Run(lanes, states.Length, burst.Intervals, rates, random);
            isLoaded = burst.Wait is null;
            if (burst.Wait is not { } wait)
            {
                for (int lane = 0; lane < excited.Length; lane++)
                {
                    excited[lane] = random.NextDouble() < lanes.ExcitedProbability(lane);
                    lanes.Project(lane, excited[lane]);
                }

                continue;
            }

            Unload(states);
            for (int lane = 0; lane < states.Length; lane++)
            {
                states[lane] = wait.Apply(states[lane], shot.Hamiltonian.Levels, rates, detunings[lane], random);
            }
        }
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
            LabState around = _workspace.StateIn(lane);
            states[lane] = _workspace.Frame == 0 ? around : around.Displaced(_workspace.Frame)!;
        }
    }
}
