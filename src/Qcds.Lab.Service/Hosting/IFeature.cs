using Microsoft.AspNetCore.Routing;

namespace Qcds.Lab.Service.Hosting;

/// <summary>One part of the product, as the host sees it.</summary>
internal interface IFeature
{
    /// <summary>Reads all of the feature's config keys now, and registers its services and job kinds. It opens nothing.</summary>
    void Register(IServiceCollection services, HostOptions options);

    /// <summary>Tidies up after a process that was killed. Called before any job starts; a reader tidies only its own copy.</summary>
    void Recover(IServiceProvider services)
    {
    }

    void Map(IEndpointRouteBuilder routes);
}
