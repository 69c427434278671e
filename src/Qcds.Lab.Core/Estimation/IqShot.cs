namespace Qcds.Lab.Core.Estimation;

/// <summary>One integrated readout signal, in volts.</summary>
public readonly record struct IqShot(float I, float Q);
