import pytest

from sage_ellipdiff import examples


@pytest.fixture
def A():
    return examples.algebra()


@pytest.fixture(params=range(6))
def seed(request):
    from sage.misc.randstate import set_random_seed

    set_random_seed(request.param)
    return request.param
