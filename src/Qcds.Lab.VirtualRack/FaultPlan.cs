using System.Text.Json;
using Qcds.Lab.Core.Configuration;

namespace Qcds.Lab.VirtualRack;

public enum Fault
{
    None,

    /// <summary>The connection to the data server breaks. A new one works.</summary>
    DroppedConnection,

    /// <summary>The data server goes away for good.</summary>
    ServerDown,

    /// <summary>The connections to all sources break. New ones work.</summary>
    DroppedSource,

    /// <summary>Calls to the data server time out until the client connects again.</summary>
    Timeout,

    /// <summary>The UHFQA misses a trigger, so its logger never fills.</summary>
    LostResults,

    /// <summary>A stray trigger shifts all later results, and leaves their count right.</summary>
    ExtraResults,

    /// <summary>A result vector arrives without its first value.</summary>
    ShortVector,

    /// <summary>A result vector arrives with a stale value in front.</summary>
    LongVector,

    HoldOff,

    PlaybackGap,

    /// <summary>The HDAWG loses its reference for good.</summary>
    UnlockedClock,

    /// <summary>The UHFQA loses its reference for good.</summary>
    UnlockedReadoutClock,

    /// <summary>The qubit's source loses its reference for good, and says so only among its lasting errors.</summary>
    UnlockedSource,

    /// <summary>The pump's source has no pulse modulator, from the start.</summary>
    NoPulseOption,
}

/// <summary>[virtual_rack]: a fault to inject.</summary>
/// <param name="FirstBatch">
/// Counted from 1 over all batches that the rack plays, repeats included. At 0 a lasting fault is there from the start.
/// </param>
/// <param name="Count">How many batches in a row it strikes.</param>
public sealed record FaultPlan(Fault Fault = Fault.None, int FirstBatch = 0, int Count = 1)
{
    public static FaultPlan Read(ConfigDocument config)
    {
        Dictionary<string, Fault> faults =
            Enum.GetValues<Fault>().ToDictionary(fault => JsonNamingPolicy.KebabCaseLower.ConvertName(fault.ToString()));
        return new FaultPlan(
            faults[config.Choice("virtual_rack.fault", "none", [.. faults.Keys])],
            config.Integer("virtual_rack.fault_batch", 0, 0, int.MaxValue),
            config.Integer("virtual_rack.fault_count", 1, 1, int.MaxValue));
    }

    public Fault AtStart =>
        FirstBatch == 0 && Fault is Fault.ServerDown or Fault.UnlockedClock or Fault.UnlockedReadoutClock or Fault.UnlockedSource
            ? Fault
            : Fault.None;

    public Fault In(int batch) => batch >= FirstBatch && batch - Math.Max(FirstBatch, 1) < Count ? Fault : Fault.None;
}
