using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Zurich;

/// <summary>A fault that reconnecting and playing the batch again may cure. Every other fault ends the job at once.</summary>
internal sealed class TransientFaultException(string message, Exception? cause = null) : InstrumentException(message, cause);

/// <summary>The device, in this release of LabOne and with its options, has no such node.</summary>
internal sealed class MissingNodeException(string message, Exception? cause = null) : InstrumentException(message, cause);
