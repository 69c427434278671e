using Qcds.Lab.Core;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Trajectories;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator;

/// <summary>
/// Plays a batch whose shots each begin in the state that the one before has left: its photons, their phase, and the qubit. The first
/// begins at rest. docs/reset.md explains when the chain is cut into pieces that run side by side, and what that leaves out.
/// </summary>
internal sealed class ShotChain(DeviceMoment device, int threads, CancellationToken cancellation)
{
    private const int Lanes = ShotSampler.ShotsPerDraw;

    /// <summary>Long enough that warming up costs 3%, and short enough to share one point among the cores.</summary>
    private const int ShotsPerPiece = 32 * Lanes;

    /// <summary>After this many lifetimes 1% of an excitation is left, so a shot hardly depends on the outcome before it.</summary>
    private const double QubitLifetimesToForget = 4.6;

    /// <summary>Up to this mean, what a shot leaves depends little on what it found.</summary>
    private const double FewPhotons = 0.3;

    /// <summary>Tabulating a segment costs about as much as solving it for half as many shots.</summary>
    private const int PlaysToTabulate = 1024;

    /// <summary>Names the streams of random numbers that no independent draw has.</summary>
    private const long WarmUpStream = -1, ChainStream = -2;

    [ThreadStatic]
    private static WholeShotSampler? _sampler;

    private static WholeShotSampler Sampler => _sampler ??= new WholeShotSampler();

    /// <summary>
    /// Whether these shots' waits are too short for each to be taken as starting from rest. The usual wait never is, so that a config can
    /// switch decoherence off by a huge lifetime without the oscillator filling up.
    /// </summary>
    public static bool IsNeeded(IReadOnlyList<Repetitions> played, DeviceMoment device) => played.Any(each =>
    {
        double waitUs = SampleClock.ToNanoseconds(each.Shot.LastWaitSamples) / 1000;
        bool Outlasts(double lifetimeUs) => waitUs < Math.Min(PulseSettings.LifetimesToRelax * lifetimeUs, PulseSettings.UsualShotWaitUs);
        return Outlasts(device.Truth.T1Us) || (Outlasts(device.Truth.OscillatorT1Us) && device.DrivesOscillator(each));
    });

    public IqShot[] Play(IReadOnlyList<Repetitions> played)
    {
        HashSet<Segment> frequent =
        [
            .. from repetitions in played
               from step in repetitions.Shot.Steps
               where step.Segment is not null
               group repetitions.Count by step.Segment into plays
               where plays.Sum() >= PlaysToTabulate
               select plays.Key,
        ];
        List<Piece> pieces = [];
        int total = 0;
        foreach (Repetitions repetitions in played)
        {
            Lazy<FeltShot> felt = new(() => device.Feel(repetitions, frequent));
            for (int done = 0; done < repetitions.Count; done += ShotsPerPiece)
            {
                int count = Math.Min(ShotsPerPiece, repetitions.Count - done);
                pieces.Add(new Piece(repetitions with { First = repetitions.First + done, Count = count }, felt, total + done));
            }

            total += repetitions.Count;
        }

        IqShot[] shots = new IqShot[total];
        if (WarmedUp(pieces) is { } starts)
        {
            Workers.For(
                pieces.Count, () => Sampler, (index, _) => PlaySideBySide(pieces[index], starts[index], shots), cancellation, threads);
        }
        else
        {
            PlayInTurn(pieces, shots);
        }

        return shots;
    }

    private static SeededRandom RandomOf(Piece piece, long stream) =>
        new(SeededRandom.Derive(piece.Played.Seed, piece.Played.First, stream));

    /// <summary>
    /// For each piece, the states that its sixteen lanes begin in: what one shot leaves. That is a shot of the piece before for the first
    /// lane, and one of its own for the others.
    /// </summary>
    /// <returns>Null if the device remembers more than one shot, or its outcome.</returns>
    private LabState[][]? WarmedUp(List<Piece> pieces)
    {
        bool drivesOscillator = pieces.Exists(piece => device.DrivesOscillator(piece.Played));
        bool Fades(Piece piece)
        {
            double afterUs = SampleClock.ToNanoseconds(piece.Felt.Value.SamplesAfterTrigger) / 1000;
            return afterUs >= QubitLifetimesToForget * device.Truth.T1Us
                && (!drivesOscillator || afterUs >= device.Truth.OscillatorT1Us || piece.Felt.Value.Whole().DrivesQubitAfterReadout);
        }

        if (!Fades(pieces[0]) || pieces.Exists(piece => device.SourceOf(piece.Played) is not null))
        {
            return null;
        }

        LabState[][] starts = new LabState[pieces.Count][];
        bool allFade = true;
        Workers.For(pieces.Count, () => Sampler, (index, sampler) =>
        {
            SeededRandom random = RandomOf(pieces[index], WarmUpStream);
            starts[index] = [.. Enumerable.Range(0, Lanes).Select(_ => LabState.AtRest(device.Rates, random))];
            sampler.Play(pieces[index].Felt.Value.Whole(), starts[index], device.Rates, random, stackalloc bool[Lanes]);
            if (!Fades(pieces[index]))
            {
                allFade = false;
            }
        }, cancellation, threads);
        if (!allFade || starts.SelectMany(states => states).Average(state => state.Photons) > FewPhotons)
        {
            return null;
        }

        for (int index = pieces.Count - 1; index >= 0; index--)
        {
            starts[index][0] = index > 0 ? starts[index - 1][0] : LabState.AtRest(device.Rates, new SeededRandom(pieces[0].Played.Seed));
        }

        return starts;
    }

    /// <summary>Each lane plays a run of consecutive shots.</summary>
    private void PlaySideBySide(Piece piece, LabState[] states, IqShot[] shots)
    {
        SeededRandom random = RandomOf(piece, ChainStream);
        Span<bool> excited = stackalloc bool[Lanes];
        int shotsPerLane = (piece.Played.Count + Lanes - 1) / Lanes;
        for (int turn = 0; turn < shotsPerLane; turn++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (turn < shotsPerLane - 1)
            {
                Sampler.Play(piece.Felt.Value.Whole(), states, device.Rates, random, excited);
            }
            else
            {
                Sampler.PlayToReadout(piece.Felt.Value.Whole(), states, device.Rates, random, excited);
            }

            for (int lane = 0, shot = turn; shot < piece.Played.Count; lane++, shot += shotsPerLane)
            {
                shots[piece.Offset + shot] = piece.Read(excited[lane], random);
            }
        }
    }

    private void PlayInTurn(List<Piece> pieces, IqShot[] shots)
    {
        LabState[] state = [LabState.AtRest(device.Rates, new SeededRandom(pieces[0].Played.Seed))];
        Span<bool> excited = stackalloc bool[1];
        foreach (Piece piece in pieces)
        {
            SeededRandom random = RandomOf(piece, ChainStream);
            HiddenSource? source = device.SourceOf(piece.Played);
            for (int shot = 0; shot < piece.Played.Count; shot++)
            {
                cancellation.ThrowIfCancellationRequested();
                Sampler.Play(piece.Felt.Value.Whole(source?.DrawPoint(random)), state, device.Rates, random, excited);
                shots[piece.Offset + shot] = piece.Read(excited[0], random);
            }
        }
    }

    /// <param name="Offset">Of its first shot within the batch.</param>
    private sealed record Piece(Repetitions Played, Lazy<FeltShot> Felt, int Offset)
    {
        public IqShot Read(bool excited, SeededRandom random)
        {
            (IqShot shot, bool readsExcited) = Felt.Value.Readout.Measure(excited, random);
            Played.Monitor?.Add(Felt.Value.Readout, readsExcited);
            return shot;
        }
    }
}
