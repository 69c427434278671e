using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Qcds.Lab.Benchmarks;

if (args is ["host-share", .. var rest])
{
    return await HostShareStudy.RunAsync(rest) ? 0 : 1;
}

// In process, because building the solution again for each benchmark would take longer than the benchmarks.
Job job = Job.Default
    .WithToolchain(new InProcessEmitToolchain(TimeSpan.FromMinutes(20), logOutput: false))
    .WithWarmupCount(2)
    .WithIterationCount(7)
    .AsDefault();
var summaries = BenchmarkSwitcher.FromAssembly(typeof(ExampleRunBenchmarks).Assembly).Run(args, DefaultConfig.Instance.AddJob(job));
return summaries.SelectMany(summary => summary.Reports).All(report => report.Success) ? 0 : 1;
