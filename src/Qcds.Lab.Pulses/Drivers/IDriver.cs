using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Drivers;

/// <summary>
/// Plays pulse programs and returns I/Q shots. One caller acquires at a time; it may change programs between any two batches.
/// Disposing a driver leaves it safe.
/// </summary>
public interface IDriver : IAsyncDisposable
{
    /// <summary>Readable from any thread, without talking to an instrument.</summary>
    DriverStatus Status { get; }

    /// <summary>The config's readout delay, pump and mixer offsets, and the limits within which a program may set its own.</summary>
    LineSetup Lines { get; }

    /// <summary>Checks a program against the hardware's limits without playing it or connecting. Safe from any thread.</summary>
    /// <exception cref="BadInputException">The hardware cannot play it.</exception>
    BatchLimits Check(PulseProgram program);

    /// <summary>
    /// Plays one batch and returns all of its shots, or throws with the outputs and the pump off. The outputs stay on after a
    /// batch that succeeds, and a program stays loaded for as long as the same object is passed.
    /// </summary>
    /// <exception cref="InstrumentException">An instrument failed.</exception>
    Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation);

    /// <summary>
    /// Does the host's work for a batch ahead of time, without talking to an instrument. It may be called while another batch plays.
    /// It is only a hint: the batch need never be played, and one that cannot be is refused when it is acquired.
    /// </summary>
    void Prepare(PulseProgram program, IReadOnlyList<int> points, CancellationToken cancellation)
    {
    }

    /// <summary>Acquires a batch, and does other work while it plays. Neither is still under way when this ends.</summary>
    async Task<ShotBatch> AcquireWhileAsync(PulseProgram program, BatchRequest request, Action meanwhile, CancellationToken cancellation)
    {
        void Work()
        {
            // This batch comes first, so that a driver which is still connecting does not find a later one in its way.
            Prepare(program, request.Points, cancellation);
            meanwhile();
        }

        Task<ShotBatch> playing = AcquireAsync(program, request, cancellation);
        await Task.WhenAll(playing, Task.Run(Work, CancellationToken.None));
        return await playing;
    }

    /// <summary>Turns the outputs and the pump off. It cannot be cancelled, and calling it again does no harm.</summary>
    /// <exception cref="InstrumentException">The state could not be confirmed.</exception>
    Task MakeSafeAsync();
}

/// <summary>What is known of the drives and the pump.</summary>
public enum OutputState
{
    /// <summary>Every instrument confirmed it at the last contact.</summary>
    Off,

    On,

    /// <summary>An instrument has not been asked yet, or did not answer.</summary>
    Unknown,
}

/// <param name="IsSimulated">True where no real instrument is behind the driver.</param>
/// <param name="Fault">What went wrong at the last contact with the instruments, or null.</param>
public sealed record DriverStatus(string Name, bool IsSimulated, OutputState Outputs, string? Fault = null)
{
    /// <summary>True until the outputs are confirmed off.</summary>
    public bool OutputsOn => Outputs != OutputState.Off;
}

/// <summary>The largest batch that a driver takes for a program.</summary>
/// <param name="LeastSeconds">How long a batch should play, so that the driver's work between two of them hardly counts.</param>
public readonly record struct BatchLimits(int MaxPoints, int MaxShots, double LeastSeconds = 0);

/// <summary>Shots <paramref name="FirstShot"/> onward of some of a program's points, played in the order given.</summary>
/// <param name="Seed">
/// It fixes a simulated batch. Where the wait is long enough for each shot to start at rest, the shots do not depend on the batching.
/// </param>
public sealed record BatchRequest(IReadOnlyList<int> Points, int FirstShot, int ShotsPerPoint, ulong Seed)
{
    public int ShotCount => Points.Count * ShotsPerPoint;
}

/// <param name="Shots">All shots of the request's first point, then those of its second, and so on.</param>
public sealed record ShotBatch(BatchRequest Request, ReadOnlyMemory<IqShot> Shots)
{
    /// <summary>What the user should know of how it was taken, such as a discarded try or a clipping input.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    /// <summary>
    /// For a program that records it: the mean signal of the batch's shots in volts, before any weights. It has one value for each
    /// sample of the integration window, and is mixed down to the readout's frequency, so its mean is the mean unweighted I + iQ.
    /// </summary>
    public IReadOnlyList<Complex> Trace { get; init; } = [];

    /// <param name="position">An index into the request's points.</param>
    public ReadOnlySpan<IqShot> ShotsAt(int position) => Shots.Span.Slice(position * Request.ShotsPerPoint, Request.ShotsPerPoint);

    /// <summary>For each of the request's points, in their order.</summary>
    public int[] CountOnes(Discriminator discriminator) =>
        [.. Enumerable.Range(0, Request.Points.Count).Select(position => discriminator.CountOnes(ShotsAt(position)))];

    public void AddTo(PointTally tally, Discriminator discriminator)
    {
        for (int position = 0; position < Request.Points.Count; position++)
        {
            tally.Add(Request.Points[position], Request.ShotsPerPoint, discriminator.CountOnes(ShotsAt(position)));
        }
    }
}

/// <summary>An instrument failed or refused. The message names the instrument, the cause and what to do.</summary>
public class InstrumentException(string message, Exception? cause = null) : Exception(message, cause);
