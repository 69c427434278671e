using Microsoft.Extensions.Diagnostics.HealthChecks;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Service.Operation;

/// <summary>Serving unless the last contact with the instruments failed.</summary>
internal sealed class InstrumentHealth(IDriver driver) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(driver.Status.Fault is { } fault ? HealthCheckResult.Unhealthy(fault) : HealthCheckResult.Healthy());
}
