using Microsoft.AspNetCore.Http;

namespace Qcds.Lab.Service.Access;

/// <summary>
/// Tells a request that another site made the user's browser send. Browsers say where a request comes from in headers that no page
/// can set. Another port of the same machine is another site here, although it would get the cookie.
/// </summary>
internal static class CrossSite
{
    public static bool IsForeign(HttpRequest request) =>
        (request.Headers["Sec-Fetch-Site"].ToString(), request.Headers.Origin.ToString()) switch
        {
            ("same-origin" or "none", _) => false,

            // A link from elsewhere, such as a lab notebook, may open a page. The site that links learns nothing by it.
            (not "", _) => !(HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document"),

            // Scripts send neither header, and older browsers only the second.
            (_, "") => false,
            (_, var origin) => !origin.Equals($"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase),
        };
}
