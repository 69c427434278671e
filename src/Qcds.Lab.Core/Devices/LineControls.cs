namespace Qcds.Lab.Core.Devices;

/// <summary>
/// The settings of the readout, the pump and the mixers that a calibration has found. Each is null until it has been, and the
/// config's value under [pulses] or [zurich] then holds.
/// </summary>
public sealed record LineControls
{
    public double? ReadoutFrequencyHz { get; init; }

    public double? ReadoutAmplitude { get; init; }

    /// <summary>The round trip of the cables.</summary>
    public double? ReadoutDelayNs { get; init; }

    /// <summary>
    /// With the next, it gives the integration weights: the matched filter of such a resonator, probed midway between g and e.
    /// Two numbers carry less noise than measured traces would, and still hold when the pulse's length changes.
    /// </summary>
    public double? ReadoutLinewidthHz { get; init; }

    public double? ReadoutDispersiveShiftHz { get; init; }

    /// <summary>
    /// Midway between the blobs of g and e, along the direction from one to the other. With the next two it says what another threshold
    /// would read. No instrument is set by them.
    /// </summary>
    public double? ReadoutMidpointVolts { get; init; }

    public double? ReadoutSeparationVolts { get; init; }

    /// <summary>One standard deviation.</summary>
    public double? ReadoutBlobWidthVolts { get; init; }

    public double? PumpFrequencyHz { get; init; }

    public double? PumpLevelDbm { get; init; }

    public double? QubitIOffsetVolts { get; init; }

    public double? QubitQOffsetVolts { get; init; }

    public double? OscillatorIOffsetVolts { get; init; }

    public double? OscillatorQOffsetVolts { get; init; }
}
