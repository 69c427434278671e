using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Physics.Models;

/// <summary>The exact Pe at the readout trigger of each point of a pulse program. What all points begin with is evolved once.</summary>
public static class ProgramModel
{
    /// <summary>An interval is cut into pieces of at most this length, to interleave its decoherence.</summary>
    private const int LongestNoisyPiece = 480;

    /// <summary>...and into shorter ones on a lossy device, since the error grows with the chance of a jump in one piece.</summary>
    private const double MostJumpsPerPiece = 0.01;

    /// <summary>
    /// Decoherence acts at Gauss–Legendre nodes, which averages over the time of a jump. The qubit turns by up to π in a pulse,
    /// which needs more nodes than the slow drift between pulses.
    /// </summary>
    private static readonly (double Time, double Weight)[] PulseNodes =
        [(0.0694318442, 0.1739274226), (0.3300094782, 0.3260725774), (0.6699905218, 0.3260725774), (0.9305681558, 0.1739274226)];

    private static readonly (double Time, double Weight)[] FreeNodes = [(0.2113248654, 0.5), (0.7886751346, 0.5)];

    public static double[] Lossless(
        PulseProgram program, DeviceModel device, Action<double>? progress = null, CancellationToken cancellation = default) =>
        Solve(
            program,
            new ShotDecoder(device, Hamiltonian.Lossless(device)),
            () => new StateVectors(Prediction.EmptyPopulation),
            (state, interval) => state.Evolve(interval, 0, interval.LengthSamples),
            progress,
            cancellation);

    public static double[] Noisy(
        PulseProgram program, DeviceModel device, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        Decoherence rates = Decoherence.Of(device);
        return Solve(
            program,
            new ShotDecoder(device, Hamiltonian.ForDensityMatrix(device)),
            () => new DensityMatrix(Prediction.EmptyPopulation, rates),
            (state, interval) => EvolveNoisily(state, interval, rates, cancellation),
            progress,
            cancellation);
    }

    private static double[] Solve<TState>(
        PulseProgram program,
        ShotDecoder decoder,
        Func<TState> create,
        Action<TState, Interval> evolve,
        Action<double>? progress,
        CancellationToken cancellation)
        where TState : IPredictedState<TState>
    {
        void Run(TState state, IEnumerable<Interval> intervals)
        {
            foreach (Interval interval in intervals)
            {
                cancellation.ThrowIfCancellationRequested();
                evolve(state, interval);
            }
        }

        Shot first = program.ShotAt(0);
        long sharedSamples = program.Slots.TakeWhile(slot => slot is FixedSlot).Sum(slot => slot.At(0).LengthSamples);
        List<Interval> shared = decoder.Decode(first, Math.Clamp(sharedSamples - decoder.LookAheadSamples, 0, first.TriggerSample()));
        TState probe = create();
        probe.Reset();
        Run(probe, shared);

        double[] excited = new double[program.PointCount];
        Workers.For(program.PointCount, create, (point, state) =>
        {
            Shot shot = program.ShotAt(point);
            state.CopyFrom(probe);
            Run(state, decoder.Decode(shot, shot.TriggerSample()).Skip(shared.Count));
            excited[point] = state.ExcitedProbability();
        }, cancellation, progress: progress);
        return excited;
    }

    private static void EvolveNoisily(DensityMatrix state, Interval interval, Decoherence rates, CancellationToken cancellation)
    {
        long reached = 0;
        double jumps = (rates.RelaxationPerSecond + rates.PhaseFlipPerSecond + rates.PhotonLossPerSecond) * interval.Seconds;
        long pieces = (long)Math.Ceiling(Math.Max((double)interval.LengthSamples / LongestNoisyPiece, jumps / MostJumpsPerPiece));
        double pieceSamples = (double)interval.LengthSamples / pieces;
        for (long piece = 0; piece < pieces; piece++)
        {
            foreach ((double time, double weight) in interval.DrivesQubit ? PulseNodes : FreeNodes)
            {
                cancellation.ThrowIfCancellationRequested();
                long node = (long)Math.Round((piece + time) * pieceSamples);
                state.Evolve(interval, reached, node);
                state.Decohere(weight * pieceSamples * SampleClock.PeriodSeconds);
                reached = node;
            }
        }

        state.Evolve(interval, reached, interval.LengthSamples);
    }
}
