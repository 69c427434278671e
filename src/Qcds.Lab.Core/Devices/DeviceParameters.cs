namespace Qcds.Lab.Core.Devices;

/// <summary>All that a calibration holds: what we believe the device to be, and how we have chosen to drive it.</summary>
public sealed record DeviceParameters(DeviceModel Model, Controls Controls)
{
    public DeviceParameters()
        : this(new DeviceModel())
    {
    }

    /// <summary>With the paper's controls.</summary>
    public DeviceParameters(DeviceModel model)
        : this(model, new Controls())
    {
    }

    public DeviceParameters WithModel(Func<DeviceModel, DeviceModel> change) => this with { Model = change(Model) };

    public DeviceParameters WithControls(Func<Controls, Controls> change) => this with { Controls = change(Controls) };

    public DeviceParameters WithLines(Func<LineControls, LineControls> change) =>
        WithControls(controls => controls with { Lines = change(controls.Lines) });
}
