using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.Service.Tests.Jobs;

public sealed class EndingFaultTests
{
    [Fact]
    public async Task A_fault_while_a_job_ends_is_logged_and_holds_up_neither_the_queue_nor_the_shutdown()
    {
        await using TestLab lab = await TestLab.StartAsync();
        lab.Host.Services.GetRequiredService<JobQueue>().Ended += _ => throw new InvalidOperationException("a broken listener");

        await lab.SubmitAsync(Requests.SmallCat(shots: 16));
        V1.Job second = await lab.WaitAsync(await lab.SubmitAsync(Requests.SmallCat(shots: 16)));
        await lab.StopAsync();

        Assert.Equal(V1.JobState.Completed, second.State);
        Assert.Equal(2, lab.TakeErrors().Count(error => error.Contains("a broken listener", StringComparison.Ordinal)));
    }
}
