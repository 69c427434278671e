namespace Qcds.Lab.Core.Estimation;

/// <summary>One integrated readout signal, in volts.</summary>
internal readonly record struct IqShot(float I, float Q);
