using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Testing;

public static class PaperTasks
{
    /// <summary>One of the paper's ten tasks, at the size that it has there.</summary>
    public static SensingTask Named(string name) => name == SensingTask.Spiral
        ? SensingTask.Named(name, winding: SensingTask.SpiralOfTheTen.Winding, radius: SensingTask.SpiralOfTheTen.Radius)
        : SensingTask.Named(name);
}
